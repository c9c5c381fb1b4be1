#pragma once

#include "grid/fields.h"
#include "kernels/moment_sums.h"
#include "model/family.h"
#include "model/removed_bonds.h"

namespace perideal
{
/// What surface corrections see of a body: its shape, before any crack is cut.
struct Shape
{
  const Grid &grid() const { return points.grid(); }

  const PointSet &points;
  const Fields &fields;
  const Workload &workload;
  const Family &family;
  /// The removed bonds. Before cracks are cut, these are only the bonds across gaps.
  const RemovedBonds &removed;
  bool cuts_gaps;
  bool cuts_diagonal_contacts;
};

/// Sums `share` over the bonds of each point. `share` must sum to 1 over a whole family, and a
/// point with a whole family gets exactly 1. The halo of the result is up to date.
Field share_of_family(const Shape &shape, const std::function<double(const Bond &)> &share);
} // namespace perideal
