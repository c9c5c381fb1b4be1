#pragma once

#include "base/lattice.h"

#include <string>
#include <vector>

namespace perideal
{
/// The totals of one state, over the whole body.
struct Record
{
  double kinetic_energy = 0;
  double strain_energy = 0;
  /// The energy that cracks have used up.
  double fracture_energy = 0;
  /// The work done on the body by all that pushes it.
  double external_work = 0;
  double dissipated_energy = 0;
  /// The force of each constraint on the body.
  std::vector<Position> reactions;
  /// In a static run, the whole force of each load.
  std::vector<Position> loads;
};

/// One row of history.csv, as named values.
struct Row
{
  void add(const std::string &column, double value) { cells.emplace_back(column, value); }
  /// Adds a column for each axis, named by `prefix` and the axis.
  void add(const std::string &prefix, const Position &vector, int dim)
  {
    for (int a = 0; a < dim; ++a)
      add(prefix + "xyz"[a], vector[a]);
  }

  std::vector<std::pair<std::string, double>> cells;
};
} // namespace perideal
