cmake_minimum_required(VERSION 3.21)
if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Release or Debug")
endif()
project(linear_operator CXX)

find_package(perideal REQUIRED)
add_executable(linear_operator linear_operator.cc)
target_link_libraries(linear_operator PRIVATE perideal::perideal)
