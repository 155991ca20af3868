cmake_minimum_required(VERSION 3.18)
project(ThinFilmNative C)

set(CMAKE_C_STANDARD 11)
include(${CMAKE_CURRENT_SOURCE_DIR}/../cmake/FindDependencies.cmake)

option(THINFILM_WERROR "Treat C warnings as errors" OFF)
add_compile_options(-Wall -Wextra $<$<BOOL:${THINFILM_WERROR}>:-Werror>)

add_library(thinfilm_petsc SHARED session.c matrix.c factor.c newton.c tao.c eigen.c dense.c plex.c)
target_link_libraries(thinfilm_petsc PRIVATE PkgConfig::SLEPC PkgConfig::PETSC MPI::MPI_C LAPACK::LAPACK ${CMAKE_DL_LIBS})

# Not linked to libmpi: a missing export would then fall through to the real function, whose ABI differs.
add_library(thinfilm_mpi SHARED mpi_adapter.c)
target_include_directories(thinfilm_mpi SYSTEM PRIVATE ${MPI_C_INCLUDE_DIRS})

add_library(thinfilm_hdf5 SHARED hdf5_glue.c)
target_include_directories(thinfilm_hdf5 SYSTEM PRIVATE ${HDF5_INCLUDE_DIRS} ${MPI_C_INCLUDE_DIRS})
target_link_libraries(thinfilm_hdf5 PRIVATE ${HDF5_C_LIBRARIES})
add_executable(thinfilm-start start.c)
