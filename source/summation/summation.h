#pragma once

#include "base/prefetch.h"
#include "kernels/convolution.h"
#include "summation/list_sum.h"
#include "summation/separable_factors.h"

namespace perideal
{
/// A kernel in the forms that tiles need.
struct PreparedSum
{
  PreparedSum(const Body &body, Method method, const WeightLists &complete,
              const WeightLists &deviating, const MomentKernel &moment_kernel, bool allows_rounding)
      : convolution(body.layout(), body.workload(), method, moment_kernel, allows_rounding),
        direct(body, complete, moment_kernel), deviations(body, deviating, moment_kernel)
  {
  }

  const MomentKernel &kernel() const { return convolution.kernel(); }

  Convolution convolution;
  ListSum direct;
  ListSum deviations;
};

/// Decides how each tile sums over its bonds with their factors, and does so for any kernel.
///
/// Most tiles convolve, take the removed bonds back out, and add the listed deviations. With the
/// stencil, a tile where that would cost more goes directly through lists of all its bonds.
class Summation
{
public:
  /// With `lists_all_tiles`, every tile has lists under the stencil, for sums that are no
  /// convolutions. Only if it `allows_rounding` may operands come rounded.
  Summation(const Body &body, Method method, bool lists_all_tiles = false,
            bool allows_rounding = false);

  /// Sums with other factors than the body's own. They must outlive it.
  Summation(const Body &body, Method method, const OtherFactors &factors);

  const Body &body() const { return body_; }
  Method method() const { return method_; }
  bool allows_rounding() const { return allows_rounding_; }
  const SeparableFactors &separable_factors() const { return separable_; }

  /// Whether complete_lists() has the bonds of a tile.
  bool has_lists(const Tile &tile) const { return complete_.n_entries(tile) > 0; }
  /// Whether apply() goes through those lists, and does not convolve.
  bool is_direct(const Tile &tile) const { return direct_[tile.index] != 0; }
  /// Whether a tile's bonds are whole families with one factor.
  bool is_interior(const Tile &tile) const;

  /// The time that one convolution of a displacement is expected to take.
  double convolution_cost(const Tile &tile) const;

  const WeightLists &complete_lists() const { return complete_; }

  /// Calls `action(shift, list)` for the segments of a tile that have removed bonds.
  template <typename Action>
  void for_each_removed(const Tile &tile, const Action &action) const
  {
    const RemovedBonds &removed = body_.removed();
    const std::vector<std::uint32_t> &segments = removed.segments(tile);
    for (std::size_t i = 0; i < segments.size(); ++i) {
      // The lists lie scattered in memory.
      if (i + 4 < segments.size()) {
        prefetch(&removed.of(tile, segments[i + 4]), 1);
        const RemovedBonds::List &soon = removed.of(tile, segments[i + 2]);
        prefetch(soon.data(), soon.size());
      }
      action(tile.shift_of(body_.layout(), tile.first_cell_of(segments[i])),
             removed.of(tile, segments[i]));
    }
  }

  /// Builds a MomentKernel in the forms that apply() needs.
  std::unique_ptr<PreparedSum> prepare(int inputs, int outputs, bool odd,
                                       const MomentKernel::Formula &formula) const;

  /// Builds the kernel Σ w x_q of a scalar, from the weight w of each member of the family. The
  /// weights must be even in ξ.
  std::unique_ptr<PreparedSum> prepare_scalar(const std::function<double(const Bond &)> &w) const;

  /// Writes the kernel's sum over the intact bonds of a tile to a target. `x` is zero off the body.
  void apply(const PreparedSum &sum, const Tile &tile, const Operand &x, const Target &y) const;
  /// Sets the window `y` to that sum.
  void apply(const PreparedSum &sum, const Tile &tile, const Operand &x, double *y) const
  {
    apply(sum, tile, x, Target::set(y));
  }

private:
  Summation(const Body &body, Method method, bool lists_all_tiles, bool allows_rounding,
            const OtherFactors *other);

  const WeightLists &deviations() const
  {
    return other_ != nullptr ? other_->deviations() : body_.factors().deviations();
  }
  /// Convolves, and takes the removed bonds back out.
  void convolve(const PreparedSum &sum, const Tile &tile, const Operand &x, const Target &y) const;
  bool is_cheaper_directly(const Tile &tile) const;
  void list_all_bonds(const Tile &tile);

  const Body &body_;
  const OtherFactors *other_;
  Method method_;
  bool allows_rounding_;
  SeparableFactors separable_;
  double transform_cost_;
  std::vector<char> direct_;
  WeightLists complete_;
};
} // namespace perideal
