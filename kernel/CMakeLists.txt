pkg_check_modules(CJSON REQUIRED IMPORTED_TARGET libcjson)
include_directories(${CMAKE_CURRENT_SOURCE_DIR})

add_subdirectory(cluster)
add_subdirectory(compiler)
add_subdirectory(disk)
add_subdirectory(language)
add_subdirectory(render)
add_subdirectory(commands)
add_subdirectory(jupyter)
add_subdirectory(plugin)

add_executable(metapop_program main.c console/complain.c script.c source.c terminal.c)
target_link_libraries(metapop_program PRIVATE
    metapop_cluster metapop_jupyter metapop_plugin_tool metapop_commands PkgConfig::CJSON)
set_target_properties(metapop_program PROPERTIES
    OUTPUT_NAME metapop
    RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
