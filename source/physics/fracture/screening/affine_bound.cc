#include "physics/fracture/screening/affine_bound.h"

#include "kernels/stretches.h"

namespace perideal
{
namespace
{
/// The mean change of u from one cell to the next along an axis, from a sample of the box.
Position mean_slope(const WindowLayout &layout, const Box &box, const float *u, int axis)
{
  const Cell stride = divide_up(box.shape(), Cell{6, 6, 6});
  const Cell ahead = stride[axis] * step_along(axis);
  Position sum{};
  double distance = 0;
  for_each_part({box.lower, box.upper - ahead}, stride, [&](const Box &part) {
    Position change{};
    for (int a = 0; a < layout.dim; ++a) {
      const float *const cell = u + layout.shift(part.lower) + a * layout.component;
      change[a] = cell[layout.shift(ahead)] - cell[0];
    }
    if (!std::isnan(change[0])) {
      sum = sum + change;
      distance += stride[axis];
    }
  });
  return distance > 0 ? (1 / distance) * sum : sum;
}

/// An upper bound on ‖F‖ − 1, the greatest stretch under the deformation gradient F with these
/// columns. It uses Gershgorin's bound on the eigenvalues of FᵀF, which is exact for a rotation.
double stretch_bound(const std::array<Position, 3> &columns, int dim)
{
  double largest = 0;
  for (int a = 0; a < dim; ++a) {
    double sum = 0;
    for (int b = 0; b < dim; ++b)
      sum += std::abs(dot(columns[a], columns[b]));
    largest = std::max(largest, sum);
  }
  return std::sqrt(largest) - 1;
}
} // namespace

AffineBound fit_affine_bound(const WindowLayout &layout, const Box &box, const float *u)
{
  std::array<Position, 3> slopes{};
  std::array<Position, 3> deformation{};
  for (int b = 0; b < layout.dim; ++b) {
    slopes[b] = mean_slope(layout, box, u, b);
    deformation[b] = 1. * step_along(b) + slopes[b];
  }
  Position width{};
  for (int a = 0; a < layout.dim; ++a) {
    const Position gradient{slopes[0][a], slopes[1][a], slopes[2][a]};
    const auto [lowest, highest] =
        range_about_plane(layout, box, u + a * layout.component, gradient);
    width[a] = highest - lowest +
               1e-14 * (std::abs(lowest) + std::abs(highest) +
                        norm(gradient) * norm(box.upper - box.lower + layout.shape));
  }
  return {stretch_bound(deformation, layout.dim), norm(width)};
}
} // namespace perideal
