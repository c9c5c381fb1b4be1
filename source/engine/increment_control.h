#pragma once

#include "base/polymorphic.h"
#include "grid/fields.h"

#include <optional>

namespace perideal
{
struct System;

/// An interval of time over which a static solver goes from one equilibrium to the next.
struct Increment
{
  double length() const { return to - from; }
  /// The end of its first part of a given length. A rest of up to `sliver` times that length is not
  /// worth an increment of its own.
  double end_after(double part, double sliver) const
  {
    return from + (1 + sliver) * part < to ? from + part : to;
  }

  double from = 0;
  double to = 0;
};

/// The first equilibrium of an increment, before anything has failed in it.
struct Candidate
{
  Increment increment;
  /// The displacements at the start of the increment and at its end.
  const Vector &start;
  const Vector &u;
  /// The System::overload() of `u`.
  double overload;
};

/// One reason to keep the increments of a static run short. Each function returns a time at which
/// the increment should end. All ranks make each call.
class IncrementControl : public Polymorphic
{
public:
  /// May end a new increment earlier than the load step and the controls before this one do.
  virtual double propose(const Increment &increment, const System &) { return increment.to; }
  /// Returns none to accept an equilibrium. Else the solver takes it back, and tries again.
  virtual std::optional<double> judge(const Candidate &) { return std::nullopt; }
  /// Learns that an increment has no equilibrium. Returns none if a shorter one would not help.
  virtual std::optional<double> retreat(const Increment &) { return std::nullopt; }
  /// Learns that another control has shortened the increment.
  virtual void note_other_cut() {}
  /// May improve the guess `u` of an increment's equilibrium, and returns whether it has tried.
  virtual bool extrapolate(const Increment &, Vector & /*u*/) const { return false; }
  /// A time in which the control's own state changes next to nothing. However long a load step is,
  /// the other controls must be ready to cut increments down to this.
  virtual double time_resolution() const { return HUGE_VAL; }
};
} // namespace perideal
