#include "padded_product.h"

#include "kernels/complex_rows.h"

namespace perideal::benchmarks
{
namespace
{
std::shared_ptr<double> zeros(std::size_t size, bool huge_pages)
{
  if (huge_pages) {
    const auto owner = std::make_shared<AlignedArray>(size);
    return {owner, owner->data()};
  }
  std::shared_ptr<double> array(fftw_alloc_real(size), fftw_free);
  std::fill_n(array.get(), size, 0.);
  return array;
}

fftw_complex *spectrum_at(const std::shared_ptr<double> &spectra, std::ptrdiff_t first)
{
  return reinterpret_cast<fftw_complex *>(spectra.get()) + first;
}
} // namespace

PaddedProduct::PaddedProduct(const Body &body, bool huge_pages)
    : dim_(body.dim()),
      grid_(cells_of(body.grid())), padded_{{},
                                            {2 * grid_.upper[0], 2 * grid_.upper[1],
                                             (dim_ - 1) * grid_.upper[2]}},
      frequencies_(round_up(
          static_cast<int>(volume({grid_.upper[0] + 1, padded_.upper[1], padded_.upper[2]})),
          symbol_group<double>)),
      input_(zeros(padded_.size(), huge_pages)), output_(zeros(padded_.size(), huge_pages)),
      spectra_(zeros(2 * frequencies_ * dim_, huge_pages)),
      symbol_(frequencies_ * symmetric_size(dim_) + symbol_lookahead)
{
  const Cell slowest_first{padded_.upper[2], padded_.upper[1], padded_.upper[0]};
  forward_ = fftw_plan_dft_r2c(dim_, &slowest_first[3 - dim_], input_.get(),
                               spectrum_at(spectra_, 0), FFTW_ESTIMATE);
  backward_ = fftw_plan_dft_c2r(dim_, &slowest_first[3 - dim_], spectrum_at(spectra_, 0),
                                output_.get(), FFTW_ESTIMATE);
  for (int a = 0; a < dim_; ++a)
    for (int b = 0; b <= a; ++b) {
      input_.get()[0] = a == b ? -body.family().total() : 0;
      for (const Bond &bond : body.family().bonds()) {
        Cell place = bond.offset + padded_.upper;
        for (int c = 0; c < 3; ++c)
          place[c] %= padded_.upper[c];
        input_.get()[padded_.index(place)] = bond.g[a] * bond.g[b];
      }
      fftw_execute(forward_);
      for (std::ptrdiff_t k = 0; k < frequencies_; ++k)
        symbol_[symbol_index<double>(symmetric_size(dim_), k, symmetric_index(a, b))] =
            spectra_.get()[2 * k] / static_cast<double>(padded_.size());
    }
  std::fill_n(input_.get(), padded_.size(), 0.);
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
                  input_.get() + padded_.index(first));
    });
    fftw_execute_dft_r2c(forward_, input_.get(), spectrum_at(spectra_, a * frequencies_));
  }
  row_passes<double>().multiply(dim_, frequencies_, symbol_.data(), spectra_.get());
  for (int a = 0; a < dim_; ++a) {
    fftw_execute_dft_c2r(backward_, spectrum_at(spectra_, a * frequencies_), output_.get());
    for_each_row(grid_, [&](const Cell &first) {
      std::copy_n(output_.get() + padded_.index(first), grid_.upper[0],
                  &f[a * grid_.size() + grid_.index(first)]);
    });
  }
}
} // namespace perideal::benchmarks
