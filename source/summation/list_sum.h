#pragma once

#include "kernels/convolution.h"
#include "model/body.h"
#include "model/bond_kernels.h"

namespace perideal
{
/// The weighted bonds of a segment, with its removed bonds masked out.
inline BondList intact_list(const Body &body, const WeightLists &lists, const Tile &tile,
                            std::size_t segment)
{
  return BondList::of_weights(lists.of(tile, segment), lists.patterns(),
                              body.removed().intact_lanes_or_null(tile, segment));
}

/// Consecutive segments of a row that have the same list and no removed bond, or else one segment.
struct SegmentRun
{
  /// The first segment's shift in the window, and its number in the tile.
  std::uint32_t shift;
  std::uint32_t first_segment;
  int length;
  /// The number of rows along y that have such a run in the same place.
  int rows = 1;
};

/// The segments of a tile that hold points, in as few runs of one row each as may be.
std::vector<SegmentRun> runs_of(const Body &body, const WeightLists &lists, const Tile &tile);

/// Sums a MomentKernel over the bonds in WeightLists. Where consecutive segments share a list whose
/// weights are the same in all lanes, and have no removed bond, a stencil does the sum faster.
class ListSum
{
public:
  ListSum(const Body &body, const WeightLists &lists, MomentKernel kernel);

  const MomentKernel &kernel() const { return kernel_; }

  /// Sums the kernel over the window `x` on a tile. It does nothing if the tile has no lists.
  void apply(const Tile &tile, const Operand &x, const Target &y) const;

private:
  /// The stacked_runs() of a tile, and how many of its segments had removed bonds by then.
  struct Runs
  {
    std::vector<SegmentRun> stacks;
    std::optional<std::size_t> n_damaged_segments;
  };

  /// The runs of a tile, each with those just like it in the next rows. They share their weights,
  /// and most of their input, while those are in the cache.
  std::vector<SegmentRun> stacked_runs(const Tile &tile) const;
  /// Makes the stencil of a list, if it has one and no thread has yet done so.
  void make_stencil(std::uint32_t number) const;
  void apply_to_run(const Tile &tile, const SegmentRun &run, const Operand &x,
                    const Target &y) const;

  const Body &body_;
  const WeightLists &lists_;
  MomentKernel kernel_;
  /// By the number of each list that a tile has used: its stencil, if it can be written as one.
  mutable std::vector<Convolution> stencils_;
  mutable std::vector<std::once_flag> is_tried_;
  mutable std::vector<Runs> runs_;
};
} // namespace perideal
