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

/// Returns the greatest of `width` values, which is a multiple of a segment, and resets them to −∞.
float take_greatest(float *values, std::size_t width);
} // namespace perideal
