cmake_minimum_required(VERSION 3.21)

# deal.II would take an empty build type for Debug.
if(NOT CMAKE_BUILD_TYPE AND CMAKE_SOURCE_DIR STREQUAL CMAKE_CURRENT_SOURCE_DIR)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Release or Debug")
endif()

project(perideal VERSION 0.1.0 LANGUAGES CXX)

option(PERIDEAL_TESTS "Build the tests and the benchmarks" OFF)
option(PERIDEAL_WERROR "Take warnings for errors" OFF)

set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_STANDARD 17)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

find_package(deal.II 9.4 REQUIRED HINTS ${DEAL_II_DIR} $ENV{DEAL_II_DIR})
foreach(feature MPI HDF5 ZLIB)
  if(NOT DEAL_II_WITH_${feature})
    message(FATAL_ERROR "perideal needs a deal.II with DEAL_II_WITH_${feature}; that in ${DEAL_II_PATH} has none.")
  endif()
endforeach()
find_package(Boost REQUIRED COMPONENTS program_options)
find_package(hwy 1.0 REQUIRED)
find_package(muparser REQUIRED)
find_package(TBB REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(FFTW REQUIRED IMPORTED_TARGET fftw3)

set(PERIDEAL_WARNINGS -Wall -Wextra -Wpedantic -Wshadow $<$<BOOL:${PERIDEAL_WERROR}>:-Werror>)

add_subdirectory(source)

if(PERIDEAL_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
