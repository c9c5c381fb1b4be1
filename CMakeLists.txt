cmake_minimum_required(VERSION 3.21)

if(NOT CMAKE_BUILD_TYPE AND CMAKE_SOURCE_DIR STREQUAL CMAKE_CURRENT_SOURCE_DIR)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Release or Debug")
endif()

project(perideal VERSION 0.3.0 LANGUAGES CXX DESCRIPTION "Fast peridynamics on deal.II")
include(GNUInstallDirs)

option(PERIDEAL_TESTS "Build the tests and the benchmarks" OFF)
option(PERIDEAL_WERROR "Take warnings for errors" OFF)
option(PERIDEAL_AVX512 "Use AVX-512 on processors that have it" ON)
option(PERIDEAL_INSTALL "Have cmake --install and cpack take perideal" ${PROJECT_IS_TOP_LEVEL})

set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_STANDARD 17)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

set(PERIDEAL_WARNINGS -Wall -Wextra -Wpedantic -Wshadow $<$<BOOL:${PERIDEAL_WERROR}>:-Werror>)
string(COMPARE EQUAL "${CMAKE_BUILD_TYPE}" Debug PERIDEAL_DEBUG)
# A host that names no build type would else get kernels that are twenty times slower.
set(PERIDEAL_OPTIMIZATION $<$<CONFIG:>:-O3> $<$<CONFIG:>:-DNDEBUG>)

# A host that builds perideal within its own project chooses these tools itself.
if(PROJECT_IS_TOP_LEVEL)
  find_program(PERIDEAL_CCACHE ccache)
  if(PERIDEAL_CCACHE AND NOT DEFINED CMAKE_CXX_COMPILER_LAUNCHER)
    set(CMAKE_CXX_COMPILER_LAUNCHER ${PERIDEAL_CCACHE})
  endif()
  # Against deal.II's 200 libraries, GNU ld takes 45 seconds for each program, and gold takes 2.
  include(CheckLinkerFlag)
  check_linker_flag(CXX -fuse-ld=gold PERIDEAL_HAS_GOLD)
  if(PERIDEAL_HAS_GOLD AND NOT "${CMAKE_CXX_FLAGS} ${CMAKE_EXE_LINKER_FLAGS}" MATCHES -fuse-ld)
    add_link_options(-fuse-ld=gold)
  endif()
endif()

include(source/package/dependencies.cmake)
include(source/package/requirements.cmake)
add_subdirectory(source)

if(PERIDEAL_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
