find_package(OpenMP REQUIRED COMPONENTS C)
find_package(Threads REQUIRED)

add_library(metapop_cluster STATIC cluster.c launch.c)
target_link_libraries(metapop_cluster
    PUBLIC metapop_core PRIVATE OpenMP::OpenMP_C Threads::Threads ${CMAKE_DL_LIBS} m)
set(module_folder ${CMAKE_INSTALL_LIBDIR}/metapop)
file(RELATIVE_PATH module_from_program
    ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR}/metapop/mpi.so)
set_property(SOURCE launch.c PROPERTY
    COMPILE_DEFINITIONS MODULE_FROM_PROGRAM="${module_from_program}")

option(METAPOP_MPI "Build the module that shares sweeps among ranks, if MPI is found" ON)
if(METAPOP_MPI)
    find_package(MPI COMPONENTS C)
endif()
if(METAPOP_MPI AND MPI_C_FOUND)
    add_library(metapop_mpi MODULE mpi.c)
    target_link_libraries(metapop_mpi PRIVATE MPI::MPI_C)
    set_target_properties(metapop_mpi PROPERTIES
        PREFIX ""
        OUTPUT_NAME mpi
        LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}
        INSTALL_RPATH_USE_LINK_PATH ON
        BUILD_WITH_INSTALL_RPATH ON)
    install(TARGETS metapop_mpi LIBRARY DESTINATION ${module_folder})
else()
    file(REMOVE ${PROJECT_BINARY_DIR}/mpi.so)
endif()
