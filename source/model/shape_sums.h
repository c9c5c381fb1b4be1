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
  /// So far only those across gaps.
  const RemovedBonds &removed;
  bool cuts_gaps;
};

/// For each point, the sum of `share` over its bonds, where that of a whole family is 1. Such a
/// point gets exactly 1. The halo is up to date.
Field share_of_family(const Shape &shape, const std::function<double(const Bond &)> &share);
} // namespace perideal
