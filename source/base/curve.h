#pragma once

#include <algorithm>
#include <vector>

namespace perideal
{
/// A function that is given by samples: linear between them, and constant beyond them.
struct Curve
{
  /// There is at least one argument, and they rise strictly.
  std::vector<double> arguments;
  std::vector<double> values;

  double operator()(double x) const
  {
    if (x <= arguments.front())
      return values.front();
    if (x >= arguments.back())
      return values.back();
    const std::size_t next =
        std::upper_bound(arguments.begin(), arguments.end() - 1, x) - arguments.begin();
    const double share = (x - arguments[next - 1]) / (arguments[next] - arguments[next - 1]);
    return values[next - 1] + share * (values[next] - values[next - 1]);
  }
};
} // namespace perideal
