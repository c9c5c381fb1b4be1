# What code that includes deal.II needs. deal_ii_setup_target() would force -O2 and keep it private.
add_library(perideal_deal_ii INTERFACE)
target_include_directories(perideal_deal_ii SYSTEM INTERFACE ${DEAL_II_INCLUDE_DIRS})
target_compile_definitions(perideal_deal_ii INTERFACE
  ${DEAL_II_USER_DEFINITIONS} OMPI_SKIP_MPICXX $<$<CONFIG:Debug>:DEBUG>)
if(NOT TARGET ${DEAL_II_TARGET_RELEASE})
  include(${DEAL_II_TARGET_CONFIG})
endif()
target_link_libraries(perideal_deal_ii INTERFACE ${DEAL_II_TARGET})

# The internal headers, for the library itself and for its tests.
add_library(perideal_internals INTERFACE)
target_include_directories(perideal_internals INTERFACE ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(perideal_internals INTERFACE hwy::hwy TBB::tbb PkgConfig::FFTW)
# The kernels keep vectors in arrays, which those of run-time length do not allow.
target_compile_definitions(perideal_internals INTERFACE
  "HWY_DISABLED_TARGETS=(HWY_SVE|HWY_SVE2|HWY_SVE_256|HWY_SVE2_128|HWY_RVV)")

add_library(perideal)
add_library(perideal::perideal ALIAS perideal)
target_compile_features(perideal PUBLIC cxx_std_17)
target_include_directories(perideal PUBLIC ${PROJECT_SOURCE_DIR}/include)
target_compile_definitions(perideal PRIVATE PERIDEAL_VERSION="${PROJECT_VERSION}")
target_link_libraries(perideal PUBLIC perideal_deal_ii
  PRIVATE perideal_internals Boost::program_options muparser::muparser)
# Only the kernels' explicit multiply-adds are fused, so rounding does not hang on what is inlined.
target_compile_options(perideal PRIVATE ${PERIDEAL_WARNINGS} -ffp-contract=off -fno-math-errno)
set_target_properties(perideal PROPERTIES
  POSITION_INDEPENDENT_CODE ON UNITY_BUILD ON UNITY_BUILD_MODE GROUP)

# Each folder is compiled as one file, since the headers cost more than the code. Highway includes a
# kernel file once for each instruction set, so those stand alone.
foreach(folder base kernels grid model operators fracture loading solvers solvers/statics io simulation)
  file(GLOB files CONFIGURE_DEPENDS ${folder}/*.cc)
  target_sources(perideal PRIVATE ${files})
  if(NOT folder STREQUAL kernels)
    get_filename_component(group ${folder} NAME)
    set_source_files_properties(${files} PROPERTIES UNITY_GROUP ${group})
  endif()
endforeach()
set_source_files_properties(solvers/statics/krylov_search.cc solvers/statics/coarse_solver.cc PROPERTIES UNITY_GROUP krylov)
set_source_files_properties(simulation/solid.cc simulation/velocity_verlet.cc PROPERTIES UNITY_GROUP api)

add_executable(perideal_program main.cc)
set_target_properties(perideal_program PROPERTIES OUTPUT_NAME perideal)
target_compile_options(perideal_program PRIVATE ${PERIDEAL_WARNINGS})
target_link_libraries(perideal_program PRIVATE perideal)
