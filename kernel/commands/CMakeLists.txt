file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
add_library(metapop_commands STATIC ${sources})
target_include_directories(metapop_commands PUBLIC ${PROJECT_SOURCE_DIR}/kernel)
target_link_libraries(metapop_commands
    PUBLIC metapop_compiler metapop_disk metapop_language metapop_render metapop_core
    PkgConfig::CJSON)

# example_file() looks beside the program in the build tree, and in the data folder once installed.
file(CREATE_LINK ${PROJECT_SOURCE_DIR}/share/examples ${PROJECT_BINARY_DIR}/examples SYMBOLIC)
file(RELATIVE_PATH examples_from_program
    ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_DATADIR}/metapop/examples)
set_property(SOURCE host/paths.c PROPERTY
    COMPILE_DEFINITIONS EXAMPLES_FROM_PROGRAM="${examples_from_program}")
