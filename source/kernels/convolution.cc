#include "kernels/convolution.h"

#include "kernels/complex_rows.h"

namespace perideal
{
Convolution::Convolution(const WindowLayout &layout, const Workload &work, Method method,
                         MomentKernel kernel)
    : layout_(layout), kernel_(std::move(kernel)),
      outputs_at_once_(kernel_.inputs == 1 ? std::min(kernel_.outputs, 3) : kernel_.outputs),
      workspaces_([this] { return transform_->make_workspace(); })
{
  const std::vector<Bond> &family = *kernel_.family;
  if (method == Method::stencil) {
    for (std::uint32_t index = 0; index < family.size(); ++index)
      all_bonds_.push_back({index, all_lanes, 0});
    return;
  }
  const TransformShape shape = transform_for(work, layout.shape);
  transform_.emplace(layout, shape, std::max(kernel_.inputs, outputs_at_once_));
  const TileTransform analyser(layout, shape, 1);
  const std::ptrdiff_t n = analyser.column_size();
  const int pairs = kernel_.inputs * kernel_.outputs;
  symbols_.resize(analyser.batches() * pairs * n);
  for (int pair = 0; pair < pairs; ++pair)
    analyser.analyse(
        [&](const auto &add) {
          for (std::size_t index = 0; index < family.size(); ++index)
            add(family[index].offset, kernel_.out(index)[pair / kernel_.inputs] *
                                          kernel_.in(index)[pair % kernel_.inputs]);
        },
        [&](std::size_t batch, const double *spectrum) {
          for (std::ptrdiff_t i = 0; i < n; ++i)
            symbols_[(batch * pairs + pair) * n + i] = spectrum[2 * i + (kernel_.odd ? 1 : 0)];
        });
}

void Convolution::multiply(std::size_t batch, int first, int count, double *spectra,
                           std::vector<double> &inputs) const
{
  const std::ptrdiff_t n = transform_->column_size();
  inputs.assign(spectra, spectra + 2 * n * kernel_.inputs);
  for (int o = 0; o < count; ++o)
    combine_spectra(n, kernel_.inputs, kernel_.odd,
                    &symbols_[(batch * kernel_.outputs + first + o) * kernel_.inputs * n],
                    inputs.data(), spectra + 2 * n * o);
}

void Convolution::apply(const Cell &shape, const double *x, double *y) const
{
  if (transform_) {
    std::vector<double> inputs;
    for (int first = 0; first < kernel_.outputs; first += outputs_at_once_) {
      const int count = std::min(outputs_at_once_, kernel_.outputs - first);
      transform_->convolve(
          x, kernel_.inputs,
          [&](std::size_t batch, double *spectra) {
            multiply(batch, first, count, spectra, inputs);
          },
          count, y + first * layout_.component, *workspaces_.borrow());
    }
    return;
  }
  for_each_part({{}, shape}, {segment_length, 1, 1}, [&](const Box &segment) {
    const std::ptrdiff_t shift = layout_.shift(segment.lower);
    sum_moments(layout_, kernel_, BondList::of_lanes(all_bonds_), x + shift,
                Target::set(y + shift));
  });
}
} // namespace perideal
