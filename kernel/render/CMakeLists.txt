pkg_check_modules(DRAWING REQUIRED IMPORTED_TARGET pangocairo glib-2.0 cairo-pdf cairo-svg libdeflate)

file(GLOB sources CONFIGURE_DEPENDS *.c)
add_library(metapop_render STATIC ${sources})
target_include_directories(metapop_render PUBLIC ${PROJECT_SOURCE_DIR}/kernel)
target_link_libraries(metapop_render PUBLIC metapop_core PkgConfig::CJSON PkgConfig::DRAWING m)
