#pragma once

#include "base/threads.h"
#include "kernels/bond.h"
#include "kernels/tile_transform.h"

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

  FftConvolution(const WindowLayout &layout, const Workload &work, const std::vector<Bond> &family,
                 const Kernel &kernel);

  /// Sets the window `y`, on a tile of the full shape, from the window `x`.
  void apply(const double *x, double *y) const;

private:
  bool is_symmetric() const { return symmetry_ == Symmetry::even_and_symmetric; }
  /// The place in `symbol_` of an entry of the matrix of the i-th frequency of a batch.
  std::size_t place_of(std::size_t batch, std::ptrdiff_t i, int output, int input) const;
  /// Replaces the spectra of the inputs by those of `count` outputs, from the `first` on.
  void multiply(std::size_t batch, int first, int count, double *spectra,
                std::vector<double> &scratch) const;

  std::ptrdiff_t component_;
  int inputs_;
  int outputs_;
  Symmetry symmetry_;
  /// Many outputs of a scalar take turns in a small work space.
  int outputs_at_once_;
  TileTransform transform_;
  /// The spectrum of W, in the order of its use.
  std::vector<double> symbol_;
  mutable Pool<TileTransform::Workspace> workspaces_;
};
} // namespace perideal
