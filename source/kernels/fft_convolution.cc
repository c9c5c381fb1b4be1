#include "kernels/fft_convolution.h"

#include "base/require.h"
#include "kernels/complex_rows.h"

namespace perideal
{
static_assert(TileTransform::batch % symbol_group == 0);

FftConvolution::FftConvolution(const WindowLayout &layout, const Workload &work,
                               const std::vector<Bond> &family, const Kernel &kernel)
    : component_(layout.component), inputs_(kernel.inputs), outputs_(kernel.outputs),
      symmetry_(kernel.symmetry), outputs_at_once_(inputs_ == 1 ? std::min(outputs_, 3) : outputs_),
      transform_(layout, transform_for(work, layout.shape), std::max(inputs_, outputs_at_once_)),
      symbol_(place_of(transform_.batches(), 0, 0, 0) + symbol_lookahead),
      workspaces_([this] { return transform_.make_workspace(); })
{
  require(!is_symmetric() || (inputs_ == layout.dim && outputs_ == layout.dim),
          "a symmetric kernel maps vectors to vectors");
  const TileTransform analyser(layout, transform_for(work, layout.shape), 1);
  for (int output = 0; output < outputs_; ++output)
    for (int input = 0; input < (is_symmetric() ? output + 1 : inputs_); ++input)
      analyser.analyse(
          [&](const auto &add) {
            add({}, input == output ? kernel.centre : 0);
            for (std::size_t index = 0; index < family.size(); ++index)
              add(family[index].offset, kernel.weight(index, output, input));
          },
          [&](std::size_t batch, const double *spectrum) {
            const int part = symmetry_ == Symmetry::odd ? 1 : 0;
            for (std::ptrdiff_t i = 0; i < transform_.column_size(); ++i)
              symbol_[place_of(batch, i, output, input)] = spectrum[2 * i + part];
          });
}

std::size_t FftConvolution::place_of(std::size_t batch, std::ptrdiff_t i, int output,
                                     int input) const
{
  const std::ptrdiff_t n = transform_.column_size();
  if (is_symmetric())
    return batch * symmetric_size(inputs_) * n + symbol_index(inputs_, i, output, input);
  return ((batch * outputs_ + output) * inputs_ + input) * n + i;
}

void FftConvolution::multiply(std::size_t batch, int first, int count, double *spectra,
                              std::vector<double> &scratch) const
{
  const std::ptrdiff_t n = transform_.column_size();
  if (is_symmetric())
    return multiply_by_symbol(inputs_, n, &symbol_[place_of(batch, 0, 0, 0)], spectra);
  scratch.assign(spectra, spectra + 2 * n * inputs_);
  for (int o = 0; o < count; ++o)
    combine_spectra(n, inputs_, symmetry_ == Symmetry::odd,
                    &symbol_[place_of(batch, 0, first + o, 0)], scratch.data(),
                    spectra + 2 * n * o);
}

void FftConvolution::apply(const double *x, double *y) const
{
  std::vector<double> scratch;
  for (int first = 0; first < outputs_; first += outputs_at_once_) {
    const int count = std::min(outputs_at_once_, outputs_ - first);
    transform_.convolve(
        x, inputs_,
        [&](std::size_t batch, double *spectra) {
          multiply(batch, first, count, spectra, scratch);
        },
        count, y + first * component_, *workspaces_.borrow());
  }
}
} // namespace perideal
