find_package(GTest REQUIRED)
# Debian's Python modules belong to Debian's Python, whichever comes first on the path.
find_program(PERIDEAL_PYTHON python3 HINTS /usr/bin REQUIRED)

function(add_perideal_tool name)
  add_executable(${name} ${ARGN})
  target_include_directories(${name} PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
  target_link_libraries(${name} PRIVATE perideal perideal_internals)
  target_compile_options(${name} PRIVATE ${PERIDEAL_WARNINGS})
  set_target_properties(${name} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
endfunction()

file(GLOB benchmark_files CONFIGURE_DEPENDS benchmarks/*.cc)
add_perideal_tool(perideal_benchmark ${benchmark_files})

file(GLOB unit_files CONFIGURE_DEPENDS support/*.cc unit/*.cc)
add_perideal_tool(perideal_tests ${unit_files})
target_link_libraries(perideal_tests PRIVATE GTest::gtest_main)
target_compile_options(perideal_tests PRIVATE -O1)
set_source_files_properties(unit/library_test.cc PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

include(GoogleTest)
gtest_discover_tests(perideal_tests DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60 PROPERTIES TIMEOUT 600)

# These run the program as a user does.
file(GLOB program_tests CONFIGURE_DEPENDS program/test_*.py)
foreach(file ${program_tests})
  get_filename_component(name ${file} NAME_WE)
  add_test(NAME Program.${name} COMMAND ${PERIDEAL_PYTHON} -B -m pytest -q -rs -p no:cacheprovider ${file})
  set_tests_properties(Program.${name} PROPERTIES
    ENVIRONMENT PERIDEAL=$<TARGET_FILE:perideal_program> TIMEOUT 1500)
endforeach()
