#pragma once

#include "model/body.h"

#include <fftw3.h>

namespace perideal::benchmarks
{
/// The baseline: Â as the paper applies it, by transforms of the whole grid padded to twice its
/// size. It is given what helps it most: real transforms, d of them each way, and a stored real
/// symbol.
class PaddedProduct
{
public:
  explicit PaddedProduct(const Body &body);
  PaddedProduct(const PaddedProduct &) = delete;
  PaddedProduct &operator=(const PaddedProduct &) = delete;
  ~PaddedProduct();

  /// The fields hold each component over the whole grid in turn, with x running fastest.
  void apply(const std::vector<double> &u, std::vector<double> &f);

private:
  int dim_;
  Box grid_;
  Box padded_;
  std::ptrdiff_t frequencies_;
  AlignedArray input_;
  AlignedArray output_;
  AlignedArray spectra_;
  std::vector<double> symbol_;
  fftw_plan forward_;
  fftw_plan backward_;
};
} // namespace perideal::benchmarks
