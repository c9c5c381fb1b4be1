#pragma once

#include "kernels/row_stencil.h"
#include "model/body.h"

namespace perideal
{
/// Calls `action(list)` with the list of a segment, less its removed bonds.
template <typename Action>
void with_intact_list(const Body &body, const WeightLists &lists, const Tile &tile,
                      std::size_t segment, const Action &action)
{
  const WeightLists::List &list = lists.of(tile, segment);
  if (const RemovedBonds::List &removed = body.removed().of(tile, segment); removed.empty())
    action(BondList::of_weights(list, lists.patterns()));
  else
    action(BondList::of_weights(list, lists.patterns(),
                                IntactLanes(removed, body.family().bonds().size()).data()));
}

/// Calls `action(shift, list)` in that way for all segments of a tile, if it has any list.
template <typename Action>
void for_each_intact_list(const Body &body, const WeightLists &lists, const Tile &tile,
                          const Action &action)
{
  if (lists.n_entries(tile) > 0)
    tile.for_each_segment(body.layout(), [&](std::size_t segment, std::ptrdiff_t shift) {
      with_intact_list(body, lists, tile, segment,
                       [&](const BondList &list) { action(shift, list); });
    });
}

/// A kernel summed over WeightLists. Where neighbouring segments have one list with the same
/// weights in all lanes, and no removed bond, it goes at the speed of a stencil.
///
/// A kernel from vectors to vectors must be that of the bond forces, and is summed over
/// differences.
class ListSum
{
public:
  ListSum(const Body &body, const WeightLists &lists, MomentKernel kernel);
  ListSum(const ListSum &) = delete;
  ListSum &operator=(const ListSum &) = delete;

  /// On a tile that has lists. It sets the window `y`, or else `adds` to it.
  void apply(const Tile &tile, const double *x, double *y, bool adds) const;

private:
  /// Neighbouring segments that go by one stencil, or a single one that goes by its list.
  struct SegmentRun
  {
    const RowStencil *stencil;
    std::uint32_t shift;
    std::uint32_t first_segment;
    int length;
  };

  std::vector<SegmentRun> runs_of(const Tile &tile) const;

  const Body &body_;
  const WeightLists &lists_;
  MomentKernel kernel_;
  /// For each list that can have one.
  std::vector<std::optional<RowStencil>> stencils_;
  /// Of each tile that has lists, as long as it has no removed bond. None without stencils.
  std::vector<std::vector<SegmentRun>> intact_runs_;
};

/// k n⊗n
MomentKernel force_kernel(const Body &body);
} // namespace perideal
