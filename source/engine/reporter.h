#pragma once

#include "base/polymorphic.h"
#include "engine/record.h"
#include "grid/named_field.h"

namespace perideal
{
/// What the components have to tell the user, before a run or after it.
struct Remarks
{
  /// Lines of the set-up summary, each with a label.
  std::vector<std::pair<std::string, std::string>> lines;
  std::vector<std::string> warnings;
  /// Sentences for the closing report.
  std::vector<std::string> findings;
  /// The wall-clock time spent on testing bonds.
  double fracture_seconds = 0;
};

/// The state that one row of history.csv describes.
struct RowState
{
  const Vector &u;
  /// The time since the last row.
  double interval;
  /// Reads a scalar field at each probe.
  std::function<std::vector<double>(const Vector &)> at_probes;
};

/// A component with results. Each function does nothing unless it is overridden. All ranks make
/// each call.
class Reporter : public Polymorphic
{
public:
  virtual void add_energy(Record &) const {}
  /// Adds columns to history.csv. A value that is not a number leaves its cell empty.
  virtual void add_columns(Row &, const RowState &) const {}
  /// Learns that a row of history.csv has been written.
  virtual void close_row() {}
  virtual void add_fields(std::vector<NamedField> &, const Vector & /*u*/) const {}
  /// Describes the component in the set-up summary.
  virtual void describe(Remarks &) const {}
  /// Looks at the state, and may warn. A run calls it every 50 time steps, and at each load step.
  virtual void inspect(const Vector & /*u*/, double /*t*/, Remarks &) {}
  /// Says what the run has found.
  virtual void conclude(Remarks &) const {}
};
} // namespace perideal
