pkg_check_modules(CMOCKA REQUIRED IMPORTED_TARGET cmocka)

# Each PART/test_NAME.c is a cmocka program linked with the library metapop_PART. The other
# C files of a folder are helpers that its programs share.
foreach(part core language render)
    file(GLOB programs CONFIGURE_DEPENDS ${part}/test_*.c)
    file(GLOB helpers CONFIGURE_DEPENDS ${part}/*.c)
    list(FILTER helpers EXCLUDE REGEX "/test_[^/]*$")
    foreach(source ${programs})
        get_filename_component(name ${source} NAME_WE)
        set(target ${part}_${name})
        add_executable(${target} ${source} ${helpers})
        target_include_directories(${target} PRIVATE ${PROJECT_SOURCE_DIR}/kernel)
        target_link_libraries(${target} PRIVATE metapop_${part} PkgConfig::CMOCKA m)
        if(part STREQUAL core)
            add_dependencies(${target} metapop_plugins)
            target_compile_options(${target} PRIVATE -fopenmp-simd -fno-math-errno)
        endif()
        add_test(NAME ${target} COMMAND ${target})
        set_tests_properties(${target} PROPERTIES
            ENVIRONMENT METAPOP_PLUGIN_PATH=${PROJECT_BINARY_DIR}/plugins)
    endforeach()
endforeach()
