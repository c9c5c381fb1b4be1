#pragma once

#include "engine/system.h"
#include "solvers/energy_account.h"

namespace perideal
{

/// What a static run has found of the strength of a body in which bonds broke.
struct Capacity
{
  /// The largest force of each constraint and load, by its place in a deck.
  std::vector<std::pair<std::string, Position>> peak_forces;
  /// If the run has ended at its limit load: what happened beyond it.
  std::optional<std::string> collapse;
  /// If the body has flowed up to that load: the time of the last equilibrium, which may lie within
  /// a load step.
  std::optional<double> flowed_until{};
};

/// Takes a system through time, or through its load steps. It knows the system's terms and
/// components only by their interfaces.
class Solver : public Polymorphic
{
public:
  /// Begins from the initial conditions.
  virtual void start() = 0;
  /// Begins from the values that were put into state().
  virtual void resume() = 0;
  virtual StateTable state() = 0;

  /// One time step, or some iterations. Throws a RunError if the run cannot go on.
  virtual void advance() = 0;
  virtual bool finished() const = 0;
  /// The share of the run that is done, from 0 to 1.
  virtual double progress() const = 0;

  /// Whether the state is a result, and not on the way to an equilibrium.
  virtual bool settled() const = 0;
  /// Whether a longer run would pass through this state and go on as a resumed one does, and
  /// whether it would pass through the next.
  virtual bool can_be_extended() const { return true; }
  virtual bool next_can_be_extended() const { return !finished(); }

  /// The time steps or load steps that are done, and their length.
  virtual std::int64_t step() const = 0;
  virtual double step_length() const = 0;
  virtual double time() const = 0;
  /// The calls of advance() since the start.
  virtual std::int64_t advances() const = 0;

  /// How the search for an equilibrium stands.
  struct Convergence
  {
    std::int64_t load_step;
    /// The iterations of this load step, and those of all.
    std::int64_t iteration;
    std::int64_t all_iterations;
    double residual;
  };

  /// Returns none in a dynamic run.
  virtual std::optional<Convergence> convergence() const { return std::nullopt; }

  virtual Capacity capacity() const { return {}; }
  /// Returns none in a static run. All ranks must call it.
  virtual std::optional<EnergyDrift> energy_drift() const { return std::nullopt; }
  /// Adds the solver's warnings to the set-up summary.
  virtual void describe(Remarks &) const {}
  /// Looks at a settled state, and may warn.
  virtual void inspect(Remarks &) {}

  /// Gets a call after each iteration, when convergence() and displacement() are up to date.
  std::function<void()> on_iteration = [] {};

  virtual Field displacement() const = 0;
  /// Returns null in a static run.
  virtual Field velocity() const { return nullptr; }

  /// The totals of a settled state. All ranks must call it.
  virtual Record record() const = 0;

  /// The wall-clock time spent on evaluating forces.
  virtual double force_seconds() const = 0;
};
} // namespace perideal
