#pragma once

#include "grid/field_ranges.h"

#include <string>

namespace perideal
{
/// A spring from a point to the ground, which stands for a contact in a preconditioner.
struct Support
{
  std::uint32_t point;
  Position normal;
  double stiffness;
  /// The stiffness across the normal.
  double shear_stiffness;
};

/// For each tile of a rank, the supports of its points.
using Supports = std::vector<std::vector<Support>>;

/// What a static solver asks of a Component that keeps surfaces apart.
///
/// Between two settled states, the component's forces are the gradient of a convex energy: the
/// contacts that can close are known, and friction has a fixed limit. The solver minimises, lets
/// the component catch up, and repeats. All ranks must make each call.
class Touching
{
public:
  Touching() = default;
  Touching(const Touching &) = delete;
  Touching &operator=(const Touching &) = delete;
  virtual ~Touching() = default;

  /// Looks for the contacts that may close next. `u` is the settled state, or the first of a run.
  virtual void survey(const Vector &u) = 0;
  /// Lets closed contacts stick until the next catch_up(), so that a part that only friction holds
  /// does not run away before its pressure is known. That goes for `all`, or for the new ones.
  virtual void hold_fast(bool all) = 0;
  /// Moves the limits of friction by a `share` of the way to what the pressures at `u` give, and
  /// takes new contacts from its geometry. Returns whether a force may have changed.
  virtual bool catch_up(const Vector &u, double share) = 0;
  /// How far the state has gone from the settled one, as a share of what survey() allows for.
  /// `travel` holds what the points have moved since then.
  virtual double stride(const FieldRanges &travel) const = 0;
  /// By how much the trapezoidal rule overstates the work on the way to `u`, where gaps have
  /// closed. Where they have opened, it is negative.
  virtual double false_work(const Vector &u) = 0;
  /// Takes an equilibrium as the settled state, from which slip counts.
  virtual void settle(const Vector &u) = 0;

  /// Adds a support for each contact that is closed at `u`.
  virtual void add_supports(const Vector &u, Supports &supports) = 0;
  /// Whether it pushes the body from outside. If not, it pushes the body's pieces against each
  /// other.
  virtual bool is_outside() const = 0;
  /// The entries of the things that push from outside, and their forces on the body at `u`.
  virtual std::vector<std::string> outer_names() const { return {}; }
  virtual std::vector<Position> outer_forces(const Vector & /*u*/) const { return {}; }
};
} // namespace perideal
