#pragma once

#include "engine/components.h"
#include "model/body.h"

namespace perideal
{
/// A change of temperature ΔT from the state that is free of stress. It sets the body's free strain
/// to αΔT, which is zero until the first move_to().
class Temperature : public Prescribed, public Stateful
{
public:
  /// The note in which a checkpoint has the greatest size of αΔT, for a later stage to look at.
  static constexpr const char *strain_note = "greatest_thermal_strain";

  /// ΔT is the model's `temperature_change`. Throws an InputError if that is not finite at the time
  /// `start`. If `conducted` is not null, ΔT is that field less the reference temperature. An
  /// earlier component must then bring the field and its halo to each time.
  Temperature(Body &body, const Vector *conducted, double start);

  void move_to(double t) override;
  /// Sets the free strain of a time until the first move_to(). That evaluates the function again
  /// even at the same time, since a host may have changed the data behind it.
  void preset(double t)
  {
    move_to(t);
    time_.reset();
  }
  void add_state(StateTable &table) override;

private:
  const Function &change_;
  const Vector *conducted_;
  Body &body_;
  /// The time that the free strain stands at.
  std::optional<double> time_;
  /// The value of `strain_note`, as of the last add_state().
  double greatest_strain_ = 0;
};
} // namespace perideal
