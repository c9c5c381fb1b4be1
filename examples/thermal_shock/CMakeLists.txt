cmake_minimum_required(VERSION 3.21)
if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Release or Debug")
endif()
project(thermal_shock CXX)

find_package(perideal REQUIRED)
add_executable(thermal_shock thermal_shock.cc)
target_link_libraries(thermal_shock PRIVATE perideal::perideal)
