#pragma once

#include "io/output_directory.h"
#include "io/probes.h"
#include "io/table.h"
#include "solvers/solver.h"

#include <perideal/simulation/problem.h>

namespace perideal
{
/// history.csv, and the convergence.csv of a static run.
class History
{
public:
  History(const Problem &problem, const System &system, const Solver &solver,
          const std::vector<Position> &probes, const OutputDirectory &directory);

  /// The tables that this run has.
  std::vector<Table *> tables();

  /// Unless the solver's step has one.
  void add_row(const Record &record);

  /// Of the iteration that a static solver has just made.
  void add_convergence_row();

  void add_state(StateTable &table);

private:
  const System &system_;
  const Solver &solver_;
  Probes probes_;
  Table history_;
  Table convergence_;
  /// Of the last row.
  std::int64_t step_ = -1;

  double time_ = 0;
  std::vector<Position> impactor_velocities_;
};
} // namespace perideal
