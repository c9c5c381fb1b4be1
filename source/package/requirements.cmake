# What perideal's sources need of the libraries that deal.II was built with. A missing one is named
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

perideal_require(PERIDEAL_HAS_EPETRA_ML_AMESOS
  "#include <Epetra_config.h>\n#include <ml_config.h>\n#include <Amesos_config.h>"
  "its Trilinos lacks Epetra, ML or Amesos, which the solver 'cg' needs. Trilinos 17 has dropped them. Build deal.II with Trilinos 16 or older, and enable the three.")

perideal_require(PERIDEAL_HAS_HDF5_FILE_LOCKING
  "#include <hdf5.h>\nauto *function = &H5Pset_file_locking;"
  "its HDF5 lacks H5Pset_file_locking. Build deal.II with HDF5 1.10.7 or newer, but not 1.12.0.")
