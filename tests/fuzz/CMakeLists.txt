pkg_check_modules(FUZZ_GLIB REQUIRED IMPORTED_TARGET glib-2.0)

# These programs lie beside metapop, where they find its plugins.
# add_tester(NAME SOURCES file... WRAPS function...): calls of each function go to __wrap_FUNCTION.
function(add_tester name)
    cmake_parse_arguments(PARSE_ARGV 1 tester "" "" "SOURCES;WRAPS")
    add_executable(${name} ${tester_SOURCES})
    list(TRANSFORM tester_WRAPS PREPEND LINKER:--wrap=)
    target_link_options(${name} PRIVATE ${tester_WRAPS})
    target_link_libraries(${name} PRIVATE metapop_commands PkgConfig::FUZZ_GLIB)
    set_target_properties(${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
    add_dependencies(${name} metapop_plugins)
endfunction()

set(fenced arg_path cached_plugin compile_plugin draft_open mp_checkpoint_open mp_load_installed
    mp_registry_create mp_registry_free mp_trial usable_memory)
if(CMAKE_C_FLAGS MATCHES fuzzer-no-link)
    add_tester(fuzzer SOURCES targets.c fence.c WRAPS ${fenced})
    target_link_options(fuzzer PRIVATE -fsanitize=fuzzer)
else()
    add_tester(fuzzer SOURCES targets.c fence.c mutate.c WRAPS ${fenced})
endif()


add_tester(failing_allocations SOURCES failing_allocations.c
    WRAPS asprintf calloc malloc open_memstream realloc strdup strndup vasprintf)
