# What perideal's sources need beyond dependencies.cmake. A missing library is named
# here, and not by a compiler error minutes later.

include(CheckCXXSourceCompiles)

function(perideal_require name code cause)
  set(CMAKE_REQUIRED_LIBRARIES perideal::deal_ii)
  set(CMAKE_TRY_COMPILE_TARGET_TYPE STATIC_LIBRARY)
  check_cxx_source_compiles("${code}" ${name})
  if(NOT ${name})
    unset(${name} CACHE) # The next attempt must look again.
    message(FATAL_ERROR "perideal cannot use the deal.II in ${DEAL_II_PATH}: ${cause}")
  endif()
endfunction()

perideal_require(PERIDEAL_HAS_MUELU
  "#include <MueLu_config.hpp>\n#include <Ifpack2_config.h>\n#include <Amesos2_config.h>\n#include <Zoltan2_config.h>"
  "its Trilinos lacks MueLu, Ifpack2, Amesos2 or Zoltan2, which the solver 'cg' needs. Build Trilinos with the four, and with Tpetra.")

perideal_require(PERIDEAL_HAS_HDF5_FILE_LOCKING
  "#include <hdf5.h>\nauto *function = &H5Pset_file_locking;"
  "its HDF5 lacks H5Pset_file_locking. Build deal.II with HDF5 1.10.7 or newer, but not 1.12.0.")

find_package(MueLu REQUIRED HINTS ${TRILINOS_DIR} $ENV{TRILINOS_DIR})
find_library(PERIDEAL_CHOLMOD cholmod REQUIRED)
find_path(PERIDEAL_CHOLMOD_HEADERS cholmod.h HINTS ${DEAL_II_INCLUDE_DIRS} PATH_SUFFIXES suitesparse REQUIRED)
# These two have the lock for FFTW's planner.
find_library(PERIDEAL_FFTW_THREADS fftw3_threads HINTS ${FFTW_LIBRARY_DIRS} REQUIRED)
find_library(PERIDEAL_FFTWF_THREADS fftw3f_threads HINTS ${FFTW_LIBRARY_DIRS} REQUIRED)
