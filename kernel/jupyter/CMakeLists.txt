find_package(Threads REQUIRED)
find_package(xeus REQUIRED)
if(xeus_VERSION VERSION_GREATER_EQUAL 5)
    find_package(xeus-zmq REQUIRED)
    set(xeus_library xeus-zmq)
elseif(xeus_VERSION MATCHES "^2\\.4")
    set(xeus_library xeus)
else()
    message(FATAL_ERROR "metapop needs xeus 2.4, or 5 with xeus-zmq; found ${xeus_VERSION}")
endif()

set(logo_entries "")
foreach(name logo-32x32.png logo-64x64.png logo-svg.svg)
    set(path ${PROJECT_SOURCE_DIR}/share/logo/${name})
    set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${path})
    file(SIZE ${path} size)
    file(READ ${path} digits HEX)
    string(REGEX REPLACE "(..)" "\\\\x\\1" bytes "${digits}")
    string(APPEND logo_entries "    {\"${name}\", \"${bytes}\", ${size}},\n")
endforeach()
file(CONFIGURE OUTPUT logos.c @ONLY CONTENT
    "#include \"jupyter/logos.h\"\nconst logo logos[] = {\n@logo_entries@    {0},\n};\n")

# The bridge stands apart because the target xeus brings options that only C++ accepts.
add_library(metapop_bridge STATIC bridge.cpp)
target_link_libraries(metapop_bridge PRIVATE ${xeus_library} PkgConfig::CJSON)

add_library(metapop_jupyter STATIC
    bar.c comms.c execute.c frame.c history.c install.c kernel.c message.c outbox.c queries.c
    watcher.c widgets.c
    ${CMAKE_CURRENT_BINARY_DIR}/logos.c)
target_link_libraries(metapop_jupyter PRIVATE
    metapop_bridge metapop_disk PkgConfig::CJSON Threads::Threads)
