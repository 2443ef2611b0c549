pkg_check_modules(CJSON REQUIRED IMPORTED_TARGET libcjson)
include_directories(${CMAKE_CURRENT_SOURCE_DIR})

add_subdirectory(language)
add_subdirectory(render)
add_subdirectory(commands)
add_subdirectory(jupyter)
