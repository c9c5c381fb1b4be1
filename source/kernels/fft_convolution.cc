#include "kernels/fft_convolution.h"

#include "base/require.h"
#include "base/threads.h"
#include "kernels/coefficient.h"
#include "kernels/complex_rows.h"
#include "kernels/tile_transform.h"

namespace perideal
{
template <typename Number>
class FftConvolution::InPrecision
{
public:
  InPrecision(const WindowLayout &layout, const TransformShape &shape,
              const std::vector<Bond> &family, const Kernel &kernel)
      : component_(layout.component), inputs_(kernel.inputs), outputs_(kernel.outputs),
        symmetry_(kernel.symmetry),
        outputs_at_once_(inputs_ == 1 ? std::min(outputs_, 3) : outputs_),
        transform_(layout, shape, std::max(inputs_, outputs_at_once_), symbol_group<Number>),
        symbol_(transform_.batches() * transform_.column_size() *
                    (is_symmetric() ? symmetric_size(inputs_) : inputs_ * outputs_) +
                symbol_lookahead),
        workspaces_([this] { return transform_.make_workspace(); })
  {
    require(!is_symmetric() || (inputs_ == layout.dim && outputs_ == layout.dim),
            "a symmetric kernel maps vectors to vectors");
    require(inputs_ <= 3 || inputs_ == 6, "a kernel has 1, 2, 3 or 6 inputs");
    double largest = 0;
    for_each_entry([&](int output, int input) {
      for (std::size_t index = 0; index < family.size(); ++index)
        largest = std::max(largest, std::abs(kernel.weight(index, output, input)));
    });
    scale_ = scale_of(largest);
    const TileTransform<double> analyser(layout, shape, 1, symbol_group<Number>);
    for_each_entry([&](int output, int input) {
      analyser.analyse(
          [&](const auto &add) {
            add({}, input == output ? kernel.centre : 0);
            for (std::size_t index = 0; index < family.size(); ++index)
              add(family[index].offset, kernel.weight(index, output, input));
          },
          [&](std::size_t batch, const double *spectrum) {
            const int part = symmetry_ == Symmetry::odd ? 1 : 0;
            for (std::ptrdiff_t i = 0; i < transform_.column_size(); ++i)
              symbol_[place_of(batch, i, output, input)] =
                  static_cast<Number>(spectrum[2 * i + part] / scale_);
          });
    });
  }

  void apply(const Number *x, Target y) const
  {
    y.factor *= scale_;
    for (int first = 0; first < outputs_; first += outputs_at_once_)
      transform_.convolve(
          x, inputs_, [&](std::size_t batch, Number *spectra) { multiply(batch, first, spectra); },
          count_from(first), y + first * component_, *workspaces_.borrow());
  }

private:
  bool is_symmetric() const { return symmetry_ == Symmetry::even_and_symmetric; }

  /// Calls `action(output, input)` for the entries of W that are stored.
  template <typename Action>
  void for_each_entry(const Action &action) const
  {
    for (int output = 0; output < outputs_; ++output)
      for (int input = 0; input < (is_symmetric() ? output + 1 : inputs_); ++input)
        action(output, input);
  }

  /// The place in `symbol_` of an entry of the matrix of the i-th frequency of a batch.
  std::size_t place_of(std::size_t batch, std::ptrdiff_t i, int output, int input) const
  {
    const std::ptrdiff_t n = transform_.column_size();
    const std::ptrdiff_t frequency = static_cast<std::ptrdiff_t>(batch) * n + i;
    if (is_symmetric())
      return symbol_index<Number>(symmetric_size(inputs_), frequency,
                                  symmetric_index(output, input));
    const int first = output / outputs_at_once_ * outputs_at_once_;
    return transform_.batches() * n * first * inputs_ +
           symbol_index<Number>(count_from(first) * inputs_, frequency,
                                (output - first) * inputs_ + input);
  }

  /// The number of outputs in the turn that starts with the output `first`.
  int count_from(int first) const { return std::min(outputs_at_once_, outputs_ - first); }

  /// Replaces the spectra of the inputs by those of the outputs from the `first` on.
  void multiply(std::size_t batch, int first, Number *spectra) const
  {
    const std::ptrdiff_t n = transform_.column_size();
    const Number *const symbol = &symbol_[place_of(batch, 0, first, 0)];
    if (is_symmetric())
      row_passes<Number>().multiply(inputs_, n, symbol, spectra);
    else
      row_passes<Number>().multiply_general(inputs_, count_from(first), symmetry_ == Symmetry::odd,
                                            n, symbol, spectra);
  }

  std::ptrdiff_t component_;
  int inputs_;
  int outputs_;
  Symmetry symmetry_;
  /// Many outputs of a scalar take turns in a small work space.
  int outputs_at_once_;
  TileTransform<Number> transform_;
  /// The spectrum of W, in the order of its use. It is divided by `scale_`.
  std::vector<Number> symbol_;
  double scale_ = 1;
  mutable Pool<typename TileTransform<Number>::Workspace> workspaces_;
};

FftConvolution::FftConvolution(const WindowLayout &layout, const Workload &work,
                               const std::vector<Bond> &family, const Kernel &kernel,
                               bool allows_rounding)
{
  const TransformShape shape = transform_for(work, layout.shape);
  exact_ = std::make_shared<InPrecision<double>>(layout, shape, family, kernel);
  if (allows_rounding)
    rounded_ = std::make_shared<InPrecision<float>>(layout, shape, family, kernel);
}

void FftConvolution::apply(const Operand &x, const Target &y) const
{
  if (x.rounded == nullptr)
    return exact_->apply(x.exact, y);
  require(rounded_ != nullptr, "a convolution of floats has been prepared");
  rounded_->apply(x.rounded, y);
}
} // namespace perideal
