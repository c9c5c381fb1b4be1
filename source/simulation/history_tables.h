#pragma once

#include "io/output_directory.h"
#include "io/tables/probes.h"
#include "io/tables/table.h"
#include "solvers/solver.h"

namespace perideal
{
/// Writes history.csv, and the convergence.csv of a static run.
class HistoryTables
{
public:
  HistoryTables(const System &system, const Solver &solver, const std::vector<Position> &probes,
                const OutputDirectory &directory);

  /// Starts the tables anew, with their headers.
  void create();
  /// The tables that this run has.
  std::vector<Table *> tables();

  /// Makes the row of the solver's state, whose totals are `record`.
  Row row_of(const Record &record) const;
  /// The row that the solver's step has got, or else the one that it would get.
  Row present_row() const;
  /// Writes the row of the solver's state, unless the solver's step already has one.
  void add_row(const Record &record);
  /// Writes the row of the iteration that a static solver has just made.
  void add_convergence_row() { convergence_.add(convergence_row()); }

  void add_state(StateTable &table);

private:
  Row convergence_row() const;
  void add_probes(Row &row) const;

  const System &system_;
  const Solver &solver_;
  Probes probes_;
  Table history_;
  Table convergence_;
  /// The step and the time of the last row.
  std::int64_t step_ = -1;
  double time_ = 0;
  /// The last row, if this process has written it.
  std::optional<Row> last_row_;
};
} // namespace perideal
