#include "padded_product.h"

#include "kernels/complex_rows.h"

namespace perideal::benchmarks
{
namespace
{
fftw_complex *spectrum_at(const AlignedArray &spectra, std::ptrdiff_t first)
{
  return reinterpret_cast<fftw_complex *>(spectra.data()) + first;
}
} // namespace

PaddedProduct::PaddedProduct(const Body &body)
    : dim_(body.dim()),
      grid_(cells_of(body.grid())), padded_{{},
                                            {2 * grid_.upper[0], 2 * grid_.upper[1],
                                             (dim_ - 1) * grid_.upper[2]}},
      frequencies_(volume({grid_.upper[0] + 1, padded_.upper[1], padded_.upper[2]})),
      input_(padded_.size()), output_(padded_.size()), spectra_(2 * frequencies_ * dim_),
      symbol_(frequencies_ * symmetric_size(dim_))
{
  const Cell slowest_first{padded_.upper[2], padded_.upper[1], padded_.upper[0]};
  forward_ = fftw_plan_dft_r2c(dim_, &slowest_first[3 - dim_], input_.data(),
                               spectrum_at(spectra_, 0), FFTW_ESTIMATE);
  backward_ = fftw_plan_dft_c2r(dim_, &slowest_first[3 - dim_], spectrum_at(spectra_, 0),
                                output_.data(), FFTW_ESTIMATE);
  for (int a = 0; a < dim_; ++a)
    for (int b = 0; b <= a; ++b) {
      input_.data()[0] = a == b ? -body.family().total() : 0;
      for (const Bond &bond : body.family().bonds()) {
        Cell place = bond.offset + padded_.upper;
        for (int c = 0; c < 3; ++c)
          place[c] %= padded_.upper[c];
        input_.data()[padded_.index(place)] = bond.g[a] * bond.g[b];
      }
      fftw_execute(forward_);
      for (std::ptrdiff_t k = 0; k < frequencies_; ++k)
        symbol_[symmetric_index(a, b) * frequencies_ + k] =
            spectra_.data()[2 * k] / static_cast<double>(padded_.size());
    }
  std::fill_n(input_.data(), padded_.size(), 0.);
}

PaddedProduct::~PaddedProduct()
{
  fftw_destroy_plan(forward_);
  fftw_destroy_plan(backward_);
}

void PaddedProduct::apply(const std::vector<double> &u, std::vector<double> &f)
{
  for (int a = 0; a < dim_; ++a) {
    for_each_row(grid_, [&](const Cell &first) {
      std::copy_n(&u[a * grid_.size() + grid_.index(first)], grid_.upper[0],
                  input_.data() + padded_.index(first));
    });
    fftw_execute_dft_r2c(forward_, input_.data(), spectrum_at(spectra_, a * frequencies_));
  }
  multiply_by_symbol(dim_, frequencies_, symbol_.data(), spectra_.data());
  for (int a = 0; a < dim_; ++a) {
    fftw_execute_dft_c2r(backward_, spectrum_at(spectra_, a * frequencies_), output_.data());
    for_each_row(grid_, [&](const Cell &first) {
      std::copy_n(output_.data() + padded_.index(first), grid_.upper[0],
                  &f[a * grid_.size() + grid_.index(first)]);
    });
  }
}
} // namespace perideal::benchmarks
