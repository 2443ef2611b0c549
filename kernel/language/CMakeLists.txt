file(GLOB sources CONFIGURE_DEPENDS *.c)
add_library(metapop_language STATIC ${sources})
target_include_directories(metapop_language PUBLIC ${CMAKE_CURRENT_SOURCE_DIR}/..)
target_link_libraries(metapop_language PUBLIC m)
