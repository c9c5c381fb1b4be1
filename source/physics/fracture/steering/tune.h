#pragma once
#include <cstdlib>
#define TUNE(name, v)                                                                              \
  ([] {                                                                                            \
    static const double x = std::getenv("T_" #name) ? std::atof(std::getenv("T_" #name)) : (v);    \
    return x;                                                                                      \
  }())
