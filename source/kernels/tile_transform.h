#pragma once

#include "kernels/bond_list.h"
#include "kernels/cost_model.h"

#include <functional>
#include <memory>

namespace perideal
{
/// Overlap-save convolution of a window: transform, multiply, transform back.
///
/// A real kernel does not mix real and imaginary parts, so the two halves of a tile share one
/// complex transform. The axes are transformed one by one, each while its data is still in the
/// cache, and the way back skips the rows of the halo.
template <typename Number>
class TileTransform
{
public:
  /// A function that multiplies a batch of the spectrum in place. It gets the index of the batch,
  /// and its data: `column_size()` complex values of each component in turn.
  using Multiplier = std::function<void(std::size_t, Number *)>;

  /// A `batch` of neighbouring frequencies along x is transformed together along the last axis.
  TileTransform(const WindowLayout &layout, const TransformShape &shape, int components, int batch);

  /// The memory that one thread needs.
  struct Workspace
  {
    AlignedArrayOf<Number> rows;
    AlignedArrayOf<Number> plane;
    AlignedArrayOf<Number> columns;
    AlignedArrayOf<Number> spectrum;
  };

  std::unique_ptr<Workspace> make_workspace() const;

  std::size_t batches() const { return static_cast<std::size_t>(batches_per_row_) * middle_; }
  std::ptrdiff_t column_size() const { return std::ptrdiff_t{batch_} * last_; }

  /// Reads `inputs` components of the window `u`, and writes `outputs` components to the target `f`
  /// on the largest tile. All of `u` within the layout's reach of that tile must be
  /// set.
  void convolve(const Number *u, int inputs, const Multiplier &multiply, int outputs,
                const Target &f, Workspace &work) const;

  /// analyse() computes the spectrum of the convolution f(p) = Σ weight(ξ) u(p + ξ), scaled for
  /// convolve(), and hands it to `receive` batch by batch. A Weights function describes the
  /// convolution by calling its argument with each ξ and its weight.
  using Weights = std::function<void(const std::function<void(const Cell &, double)> &)>;
  void analyse(const Weights &weights, const Multiplier &receive) const;

private:
  /// Executes a plan of FFTW from one array to another.
  using Plan = std::function<void(Number *, Number *)>;
  /// Fills a row of complex values, given its y and z.
  using RowSource = std::function<void(int, int, Number *)>;

  void forward(const RowSource &source, int component, Workspace &work) const;
  void along_last_axis(int inputs, const Multiplier &multiply, int outputs, Workspace &work) const;
  void backward(int component, const Target &f, Workspace &work) const;

  WindowLayout layout_;
  TransformShape shape_;
  int components_;
  int batch_;
  /// The transform's length along the middle axis (1 in 2D), and along the last axis.
  int middle_;
  int last_;
  int batches_per_row_;
  /// The spectrum's strides, in complex values: between rows, along the last axis, and between
  /// components.
  std::ptrdiff_t row_;
  std::ptrdiff_t slab_;
  std::ptrdiff_t component_;
  /// The forward and the backward plan of each axis.
  std::array<Plan, 2> x_plans_;
  std::array<Plan, 2> middle_plans_;
  std::array<Plan, 2> last_plans_;
};
} // namespace perideal
