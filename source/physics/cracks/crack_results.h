#pragma once

#include "io/frames/data_out.h"
#include "physics/cracks/crack_mesh.h"
#include "physics/cracks/failure_times.h"

namespace perideal
{
/// The cracks of one state, with how far their two sides have moved apart. Each rank has all of
/// them.
class CrackResults
{
public:
  /// `times` are those at which the points lost their first links. All ranks must call it.
  CrackResults(const CrackSurface &surface, const Vector &u, const FailureTimes &times, double now);

  bool empty() const { return mesh_.elements.empty(); }
  /// The typed and the grown cracks in the undeformed body, for cracks.pvd.
  OutputMesh output_mesh() const;

  /// The row of cracks.csv with its names, and zeros.
  Row empty_row() const { return row_of({}, {}); }
  /// Calls `action(row)` with the rows of cracks.csv.
  void for_each_row(const std::function<void(const Row &)> &action) const;

private:
  struct State
  {
    double opening;
    double slip;
    /// The mean of both sides.
    Position displacement;
    double failure_time;
  };

  Row row_of(const CrackElement &element, const State &state) const;

  Grid grid_;
  CrackMesh mesh_;
  /// One for each element.
  std::vector<State> states_;
};
} // namespace perideal
