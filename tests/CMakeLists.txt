find_package(GTest REQUIRED)
# Debian's Python modules belong to Debian's Python, whichever comes first on the path.
find_program(PERIDEAL_PYTHON python3 HINTS /usr/bin REQUIRED)

function(set_up_perideal_tool name)
  target_include_directories(${name} PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
  target_link_libraries(${name} PRIVATE perideal_core perideal_internals)
  target_compile_definitions(${name} PRIVATE PERIDEAL_SOURCE_DIRECTORY="${PROJECT_SOURCE_DIR}")
  target_compile_options(${name} PRIVATE ${PERIDEAL_WARNINGS} ${ARGN})
  set_target_properties(${name} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
endfunction()

foreach(folder benchmarks support unit library)
  file(GLOB ${folder}_files CONFIGURE_DEPENDS ${folder}/*.cc)
endforeach()

add_executable(perideal_benchmark ${benchmarks_files})
set_up_perideal_tool(perideal_benchmark)
# Highway includes it once for each instruction set.
set_source_files_properties(benchmarks/machine_limits.cc PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

add_library(perideal_test_support STATIC ${support_files})
# The slowest tests spend much of their time in the oracle, so it is optimized more than they are.
set_up_perideal_tool(perideal_test_support -O2)

add_executable(perideal_tests ${unit_files})
set_up_perideal_tool(perideal_tests -O1)
target_link_libraries(perideal_tests PRIVATE perideal_test_support GTest::gtest_main)
# Loading deal.II takes longer than most of these tests, so one process runs a whole suite.
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${unit_files})
foreach(file ${unit_files})
  file(STRINGS ${file} heads REGEX "^TEST(_F)?\\(")
  list(TRANSFORM heads REPLACE "^TEST(_F)?\\(([A-Za-z0-9]+).*" "\\2")
  list(APPEND suites ${heads})
endforeach()
list(REMOVE_DUPLICATES suites)
foreach(suite ${suites})
  add_test(NAME Unit.${suite} COMMAND perideal_tests --gtest_brief=1 --gtest_filter=${suite}.*)
  set_tests_properties(Unit.${suite} PROPERTIES TIMEOUT 900)
endforeach()

# program/test_library.py starts it on one rank and on several.
add_executable(perideal_library_tests ${library_files})
set_up_perideal_tool(perideal_library_tests -O1)
target_link_libraries(perideal_library_tests PRIVATE perideal_test_support perideal GTest::gtest)

# program/test_released.py opens checkpoints with it.
add_executable(perideal_checkpoint_host released/checkpoint_host.cc)
target_link_libraries(perideal_checkpoint_host PRIVATE perideal)
target_compile_options(perideal_checkpoint_host PRIVATE ${PERIDEAL_WARNINGS} -O0)

# For the linter. program/test_package.py builds the examples, against the installed package.
file(GLOB example_files CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/examples/*/*.cc)
add_library(perideal_examples OBJECT EXCLUDE_FROM_ALL ${example_files})
target_link_libraries(perideal_examples PRIVATE perideal)

# Runs the pytest tests of a file or a folder that have, or lack, a mark. They run the programs as a
# user does, and may import program/harness.py. Further arguments are properties of the test.
function(add_pytest name path marks)
  add_test(NAME ${name} COMMAND ${PERIDEAL_PYTHON} -B -m pytest -q -rsx -p no:cacheprovider -m ${marks} ${path})
  set_tests_properties(${name} PROPERTIES COST 100 TIMEOUT 1500 ${ARGN}
    ENVIRONMENT "PERIDEAL=$<TARGET_FILE:perideal_program>;PYTHONPATH=${CMAKE_CURRENT_SOURCE_DIR}/program")
endfunction()

function(add_pytest_folder folder suite)
  file(GLOB files CONFIGURE_DEPENDS ${folder}/test_*.py)
  foreach(file ${files})
    get_filename_component(name ${file} NAME_WE)
    add_pytest(${suite}.${name} ${file} "not long" ${ARGN})
  endforeach()
endfunction()

# './run test' leaves the tests with the labels 'package' and 'verification' to './run verify'.
add_pytest_folder(program Program)
add_pytest_folder(verification Verification LABELS verification)
add_pytest(Verification.long_variants ${CMAKE_CURRENT_SOURCE_DIR}/program long LABELS verification)
set_tests_properties(Program.test_package PROPERTIES LABELS package COST 200)
set_tests_properties(Program.test_paraview PROPERTIES SKIP_REGULAR_EXPRESSION "SKIPPED.*ParaView is not installed")
