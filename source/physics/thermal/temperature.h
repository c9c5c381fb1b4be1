#pragma once

#include "engine/component.h"
#include "model/body.h"

namespace perideal
{
/// A prescribed change of temperature ΔT. It sets the body's free strain to αΔT, which is zero
/// until the first move_to().
class Temperature : public Component
{
public:
  /// Throws an InputError if the function is not finite at the time `start`.
  Temperature(Function change, Body &body, double start);

  void move_to(double t) override;
  /// Sets the free strain of a time until the first move_to(). That evaluates the function again
  /// even at the same time, since a host may have changed the data behind it.
  void preset(double t)
  {
    move_to(t);
    time_.reset();
  }

private:
  Function change_;
  Body &body_;
  /// The time that the free strain stands at.
  std::optional<double> time_;
};
} // namespace perideal
