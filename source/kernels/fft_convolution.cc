#include "kernels/fft_convolution.h"

#include "base/require.h"
#include "base/threads.h"
#include "kernels/coefficient.h"
#include "kernels/complex_rows.h"
#include "kernels/tile_transform.h"

namespace perideal
{
namespace
{
/// The symbol of a kernel, and the transforms that apply it, in one precision. The symbol is real
/// for an even kernel and imaginary for an odd one, which halves its storage.
template <typename Number>
class SpectralProduct
{
public:
  SpectralProduct(const WindowLayout &layout, const TransformShape &shape,
                  const MomentKernel &kernel, double centre)
      : component_(layout.component), inputs_(kernel.inputs), outputs_(kernel.outputs),
        is_odd_(kernel.odd), is_symmetric_(kernel.is_force()),
        outputs_at_once_(inputs_ == 1 ? std::min(outputs_, 3) : outputs_),
        transform_(layout, shape, std::max(inputs_, outputs_at_once_), symbol_group<Number>),
        symbol_(transform_.batches() * transform_.column_size() *
                    (is_symmetric_ ? symmetric_size(inputs_) : inputs_ * outputs_) +
                symbol_lookahead),
        workspaces_([this] { return transform_.make_workspace(); })
  {
    require(!is_symmetric_ || inputs_ == layout.dim, "a symmetric kernel maps vectors to vectors");
    const std::vector<Bond> &family = *kernel.family;
    const auto weight = [&](std::size_t bond, int output, int input) {
      return kernel.out(bond)[output] * kernel.in(bond)[input];
    };
    double largest = 0;
    for_each_entry([&](int output, int input) {
      for (std::size_t index = 0; index < family.size(); ++index)
        largest = std::max(largest, std::abs(weight(index, output, input)));
    });
    scale_ = scale_of(largest);
    const TileTransform<double> analyser(layout, shape, 1, symbol_group<Number>);
    for_each_entry([&](int output, int input) {
      analyser.analyse(
          [&](const auto &add) {
            add({}, input == output ? centre : 0);
            for (std::size_t index = 0; index < family.size(); ++index)
              add(family[index].offset, weight(index, output, input));
          },
          [&](std::size_t batch, const double *spectrum) {
            const int part = is_odd_ ? 1 : 0;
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
  /// Calls `action(output, input)` for the entries of W that are stored.
  template <typename Action>
  void for_each_entry(const Action &action) const
  {
    for (int output = 0; output < outputs_; ++output)
      for (int input = 0; input < (is_symmetric_ ? output + 1 : inputs_); ++input)
        action(output, input);
  }

  /// The place in `symbol_` of an entry of the matrix of the i-th frequency of a batch.
  std::size_t place_of(std::size_t batch, std::ptrdiff_t i, int output, int input) const
  {
    const std::ptrdiff_t n = transform_.column_size();
    const std::ptrdiff_t frequency = static_cast<std::ptrdiff_t>(batch) * n + i;
    if (is_symmetric_)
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
    if (is_symmetric_)
      row_passes<Number>().multiply(inputs_, n, symbol, spectra);
    else
      row_passes<Number>().multiply_general(inputs_, count_from(first), is_odd_, n, symbol,
                                            spectra);
  }

  std::ptrdiff_t component_;
  int inputs_;
  int outputs_;
  bool is_odd_;
  /// Whether W is a symmetric d × d matrix, as that of the bond forces is. It gets a faster
  /// product.
  bool is_symmetric_;
  /// Many outputs of a scalar take turns in a small work space.
  int outputs_at_once_;
  TileTransform<Number> transform_;
  /// The spectrum of W, in the order of its use. It is divided by `scale_`.
  std::vector<Number> symbol_;
  double scale_ = 1;
  mutable Pool<typename TileTransform<Number>::Workspace> workspaces_;
};
} // namespace

Convolution fft_convolution(const WindowLayout &layout, const Workload &work,
                            const MomentKernel &kernel, double centre, bool allows_rounding)
{
  const TransformShape shape = transform_for(work, layout.shape);
  const auto exact = std::make_shared<SpectralProduct<double>>(layout, shape, kernel, centre);
  const auto rounded = allows_rounding
                           ? std::make_shared<SpectralProduct<float>>(layout, shape, kernel, centre)
                           : nullptr;
  return [exact, rounded](const Cell &, const Operand &x, const Target &y) {
    if (x.rounded == nullptr)
      return exact->apply(x.exact, y);
    require(rounded != nullptr, "a convolution of floats has been prepared");
    rounded->apply(x.rounded, y);
  };
}
} // namespace perideal
