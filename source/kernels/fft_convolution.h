#pragma once

#include "kernels/bond_list.h"
#include "kernels/cost_model.h"

#include <functional>
#include <vector>

namespace perideal
{
/// The sum y(p) = Σ W(ξ) x(p + ξ) over a whole family, by FFT, where W is a small matrix. Its cost
/// hardly depends on the size of the family.
class FftConvolution
{
public:
  /// The symmetry of W. Each makes its spectrum real or imaginary, which halves the storage.
  enum class Symmetry
  {
    /// W(−ξ) = W(ξ).
    even,
    /// W(−ξ) = −W(ξ).
    odd,
    /// W is even, and a symmetric d × d matrix. The bond forces are, and get a faster product.
    even_and_symmetric
  };

  struct Kernel
  {
    int inputs;
    int outputs;
    Symmetry symmetry;
    /// Gives an entry of W, from the bond's index in the family, the output and the input.
    std::function<double(std::size_t, int, int)> weight;
    /// W(0) is this multiple of the identity.
    double centre = 0;
  };

  /// Only if it `allows_rounding` may its operands come rounded.
  FftConvolution(const WindowLayout &layout, const Workload &work, const std::vector<Bond> &family,
                 const Kernel &kernel, bool allows_rounding);

  /// Writes the sums over the window `x` to a target, on a tile of the full shape.
  void apply(const Operand &x, const Target &y) const;

private:
  /// The symbol and the transforms in one precision.
  template <typename Number>
  class InPrecision;

  std::shared_ptr<const InPrecision<double>> exact_;
  std::shared_ptr<const InPrecision<float>> rounded_;
};
} // namespace perideal
