#pragma once

#include "kernels/window.h"

// Keeps a field in floats, and finds how much it changes along each column of a tile.
namespace perideal
{
/// One component of such a field, from the first point of a tile on.
struct TrackedValues
{
  const double *now;
  /// It is to become (`now` − `reference`) times `scale`. NaN in it stays, and counts for nothing.
  float *last;
  double reference;
  double scale;
};

/// For each column, the greatest fall and the greatest rise of a value.
struct ColumnChanges
{
  float *falls;
  float *rises;
};

/// Brings `last` up to date along the runs, and raises the columns to hold the changes. Returns the
/// largest magnitude that it has written.
float track_changes(const PointRun *runs, std::size_t count, const TrackedValues &values,
                    const ColumnChanges &columns);

/// Finds the greatest value in each of `count` parts of `width` columns, and writes them `stride`
/// apart. The width is a multiple of a segment. It resets the columns to −∞.
void take_greatest(std::size_t count, std::size_t width, float *columns, float *greatest,
                   std::size_t stride);

/// The changes of half a block of points are bounds on the fall of each component, and from
/// `first_rise` on, on its rise. The spare entries are zero. A half without points has −∞.
constexpr std::size_t n_changes = 8;
constexpr std::size_t first_rise = 4;

/// A bound on the length of the change of u_q − u_p, for p in either half of a block, and q in a
/// neighbour of that half. `own` has the changes of the two halves. Their neighbours are listed
/// from `starts` on, by their numbers among `all` changes.
double widest_change(const float *all, const float *own, const std::uint32_t *neighbours,
                     const std::array<std::uint32_t, 3> &starts);
} // namespace perideal
