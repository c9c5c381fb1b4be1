#include "physics/fracture/rough_measure.h"

#include "base/prefetch.h"

namespace perideal
{
RoughMeasure::RoughMeasure(const Body &body, const BondSelections &selections, bool is_linear)
    : body_(body), selections_(selections), is_linear_(is_linear),
      family_(body.family().bonds().begin(), body.family().bonds().end()),
      window_(body.layout(), body.dim())
{
}

void RoughMeasure::begin(const Tile &tile, const Vector &u)
{
  tile_ = &tile;
  reference_ = on_tile(u, tile, body_.dim()).at(tile.size() / 2, body_.dim());
  largest_ = 0;
}

void RoughMeasure::gather(const Motion &motion, const Box &box)
{
  largest_ = std::max(largest_, motion.gather_roughly(*tile_, box, reference_, window_));
}

AffineBound RoughMeasure::fit(const Box &box) const
{
  const Cell &corner = tile_->box().lower;
  AffineBound bound =
      fit_affine_bound(body_.layout(), {box.lower - corner, box.upper - corner}, window_.origin());
  bound.deviation += rounding_of_difference(largest_);
  return bound;
}

void RoughMeasure::select(const Box &box)
{
  const Tile &tile = *tile_;
  const RemovedBonds &removed = body_.removed();
  rows_.clear();
  for_each_row(box, [&](Cell cell) {
    for (std::size_t first = tile.segment_of(cell); cell[0] < box.upper[0];) {
      const BondSelections::Selection &selection = selections_.of(tile, first);
      const bool is_pair =
          cell[0] + segment_length < box.upper[0] && &selections_.of(tile, first + 1) == &selection;
      const std::size_t last = is_pair ? first + 1 : first;
      RoughRow &row = rows_.emplace_back();
      row.u = window_.origin() + tile.shift_of(body_.layout(), cell);
      row.members = selection.members.data();
      row.starts = selection.starts.data();
      row.lanes = tile.lanes(first) | (is_pair ? tile.lanes(last) << segment_length : 0);
      if (removed.intact_lanes_or_null(tile, first) != nullptr ||
          removed.intact_lanes_or_null(tile, last) != nullptr) {
        row.intact = {removed.intact_lanes(tile, first), removed.intact_lanes(tile, last)};
        for (const LaneMask *const lanes : row.intact)
          prefetch(lanes, family_.size());
      }
      cell[0] += is_pair ? 2 * segment_length : segment_length;
      first = last + 1;
    }
  });
}

Interval RoughMeasure::highest_stretch(std::size_t range) const
{
  const double stretch =
      roughly_highest_stretch(body_.layout(), family_.data(), rows_, range, is_linear_);
  const double error = rounding_of_stretch(largest_, stretch);
  return {stretch - error, stretch + error};
}

std::int64_t RoughMeasure::n_bonds(std::size_t range) const
{
  std::int64_t count = 0;
  for (const RoughRow &row : rows_)
    count +=
        std::int64_t{row.lanes > all_lanes ? 2 : 1} * (row.starts[range + 1] - row.starts[range]);
  return count;
}
} // namespace perideal
