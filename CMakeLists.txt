cmake_minimum_required(VERSION 3.21)

if(NOT CMAKE_BUILD_TYPE AND CMAKE_SOURCE_DIR STREQUAL CMAKE_CURRENT_SOURCE_DIR)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Release or Debug")
endif()

project(perideal VERSION 0.1.0 LANGUAGES CXX DESCRIPTION "Fast peridynamics on deal.II")
include(GNUInstallDirs)

option(PERIDEAL_TESTS "Build the tests and the benchmarks" OFF)
option(PERIDEAL_WERROR "Take warnings for errors" OFF)
option(PERIDEAL_INSTALL "Have cmake --install and cpack take perideal" ${PROJECT_IS_TOP_LEVEL})

set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_STANDARD 17)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

set(PERIDEAL_WARNINGS -Wall -Wextra -Wpedantic -Wshadow $<$<BOOL:${PERIDEAL_WERROR}>:-Werror>)
string(COMPARE EQUAL "${CMAKE_BUILD_TYPE}" Debug PERIDEAL_DEBUG)
# A host that names no build type would else get kernels that are twenty times slower.
set(PERIDEAL_OPTIMIZATION $<$<CONFIG:>:-O3> $<$<CONFIG:>:-DNDEBUG>)

include(source/package/dependencies.cmake)
add_subdirectory(source)

if(PERIDEAL_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
