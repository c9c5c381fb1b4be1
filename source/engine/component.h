#pragma once

#include "engine/record.h"
#include "engine/state_table.h"
#include "grid/named_field.h"

#include <optional>

namespace perideal
{
/// A time step under way: the points have drifted, and the new forces are still to come.
struct TimeStep
{
  /// It is 0 for the state that a run starts from.
  double length;
  /// The displacement at the end of the step, and the mean velocity over it.
  const Field &u;
  const Field &v;
  /// The force density, loads included, at the start of the step.
  const Field &f;
  /// The length of the step before this one. It is 0 in the first step.
  double previous_length = 0;
};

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

/// A part of a system that has a memory or a result. Solvers, writers and checkpoints reach all
/// physics through this interface and through Term. Each function does nothing unless it is
/// overridden. All ranks make each call, but for those that take a tile.
class Component
{
public:
  Component() = default;
  Component(const Component &) = delete;
  Component &operator=(const Component &) = delete;
  virtual ~Component() = default;

  /// Gives all that is prescribed its value at a time.
  virtual void move_to(double /*t*/) {}

  /// @name Dynamics, in the order of a time step
  /// @{
  /// Throws an InputError if a run cannot start from a displacement.
  virtual void check_start(const Vector & /*u*/) const {}
  /// May give points an impulse J at the start of the step. It then adds J/m to their velocity and
  /// Δt J/m to their displacement, and its work on each tile to `work`. That work is J·(v₋ + v₊)/2,
  /// with the mean velocities of the previous step and of this one.
  virtual void deflect(const TimeStep &, TileSums & /*work*/) {}
  /// Brings the memory up to the step's displacement, which is now final.
  virtual void follow(const TimeStep &) {}
  /// @}

  /// @name Statics
  /// @{
  /// Whether a displacement can change the memory, and with it the stiffness.
  virtual bool can_yield() const { return false; }
  /// How far a displacement takes the component towards a change: 1 is the point of yielding.
  virtual double overload(const Vector & /*u*/) { return 0; }
  /// Lets all that is at `overload` or beyond give way for good.
  virtual void give_way(const Vector & /*u*/, double /*overload*/) {}
  /// @}

  /// @name Results
  /// @{
  virtual void add_state(StateTable &) {}
  virtual void add_energy(Record &) const {}
  /// Adds columns to history.csv. Its last row was written `interval` earlier.
  virtual void add_columns(Row &, double /*interval*/) const {}
  /// Learns that a row of history.csv has been written.
  virtual void close_row() {}
  virtual void add_fields(std::vector<NamedField> &, const Vector & /*u*/) const {}
  /// Describes the component in the set-up summary.
  virtual void describe(Remarks &) const {}
  /// Looks at the state, which happens now and then, and may warn.
  virtual void inspect(const Vector & /*u*/, double /*t*/, Remarks &) {}
  /// Says what the run has found.
  virtual void conclude(Remarks &) const {}
  /// @}
};
} // namespace perideal
