cmake_minimum_required(VERSION 3.21)
if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Release or Debug")
endif()
project(fem_coupling CXX)

find_package(perideal REQUIRED)
add_executable(fem_coupling fem_coupling.cc)
target_link_libraries(fem_coupling PRIVATE perideal::perideal)
