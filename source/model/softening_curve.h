#pragma once

#include "base/polymorphic.h"

#include <perideal/model/parameters.h>

namespace perideal
{
/// The share g(x) of its peak force that a bond has left, `x` of the way through its softening. It
/// falls from g(0) = 1 to g(1) = 0.
class SofteningCurve : public Polymorphic
{
public:
  virtual double force(double x) const = 0;
  /// The area under the curve from 0 to `x`.
  virtual double area(double x) const = 0;
  /// area(1), without working it out.
  virtual double whole_area() const = 0;
  virtual const char *name() const = 0;
};

/// All curves. A checkpoint stores a curve as its place here, so a new one goes to the end.
const std::vector<const SofteningCurve *> &softening_curves();
/// The curve of a softening. Bonds that snap get the linear one, over a width of 0.
const SofteningCurve &curve_of(Softening softening);
} // namespace perideal
