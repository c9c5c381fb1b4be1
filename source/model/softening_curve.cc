#include "model/softening_curve.h"

#include <cmath>

namespace perideal
{
namespace
{
class LinearCurve : public SofteningCurve
{
  double force(double x) const override { return 1 - x; }
  double area(double x) const override { return x * (1 - x / 2); }
  double whole_area() const override { return 0.5; }
  const char *name() const override { return "linear"; }
};

/// It would fall to e⁻⁵ over a bond's width, and is shifted to end at 0.
class ExponentialCurve final : public SofteningCurve
{
  static constexpr double decay = 5;

  double force(double x) const override
  {
    return (std::exp(-decay * x) - std::exp(-decay)) / (1 - std::exp(-decay));
  }
  double area(double x) const override
  {
    return ((1 - std::exp(-decay * x)) / decay - x * std::exp(-decay)) / (1 - std::exp(-decay));
  }
  double whole_area() const override { return area(1); }
  const char *name() const override { return "exponential"; }
};
} // namespace

const std::vector<const SofteningCurve *> &softening_curves()
{
  static const LinearCurve linear;
  static const ExponentialCurve exponential;
  static const std::vector<const SofteningCurve *> all{&linear, &exponential};
  return all;
}

const SofteningCurve &curve_of(Softening softening)
{
  return *softening_curves()[softening == Softening::exponential ? 1 : 0];
}
} // namespace perideal
