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
  /// Its arrays come from FFTW's allocator, or else lie on huge pages as perideal's own do.
  PaddedProduct(const Body &body, bool huge_pages);
  PaddedProduct(const PaddedProduct &) = delete;
  PaddedProduct &operator=(const PaddedProduct &) = delete;
  ~PaddedProduct();

  /// The fields hold each component over the whole grid in turn, with x running fastest.
  void apply(const std::vector<double> &u, std::vector<double> &f);

private:
  using Array = std::shared_ptr<double>;

  int dim_;
  Box grid_;
  Box padded_;
  std::ptrdiff_t frequencies_;
  Array input_;
  Array output_;
  Array spectra_;
  std::vector<double> symbol_;
  fftw_plan forward_;
  fftw_plan backward_;
};
} // namespace perideal::benchmarks
