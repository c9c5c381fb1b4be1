#include "coupling/point_fit.h"

#include "model/mandel.h"

namespace perideal
{
std::vector<std::pair<Cell, double>> fit_weights(const PointNumbers &body, const Grid &grid,
                                                 const Position &x)
{
  const Position place = in_cells(grid, x);
  std::vector<std::pair<Cell, double>> weights;
  for (int a = 0; a < grid.dimension; ++a)
    if (!(std::abs(place[a] - grid.points[a] / 2.) < grid.points[a] / 2. + 3))
      return weights;
  const Cell below{static_cast<int>(std::floor(place[0])), static_cast<int>(std::floor(place[1])),
                   static_cast<int>(std::floor(place[2]))};
  const Box around{below, below + diagonal_step(grid.dimension) + Cell{1, 1, 1}};

  for_each_cell(around, [&](const Cell &cell) {
    const Position offset = 1. * cell - place;
    if (body.has(cell))
      weights.emplace_back(cell, (1 - std::abs(offset[0])) * (1 - std::abs(offset[1])) *
                                     (1 - std::abs(offset[2])));
  });
  if (weights.empty() || static_cast<std::int64_t>(weights.size()) == around.size())
    return weights;

  // Near the surface, fit a linear field by weighted least squares. The basis 1, x, y, z borrows
  // the first four places of a Mandel vector, so that pseudo_solve() can be used.
  const auto basis = [&](const Cell &cell) {
    return Mandel{1, cell[0] - place[0], cell[1] - place[1], cell[2] - place[2]};
  };
  MandelMatrix moments{};
  weights.clear();
  for_each_cell(around.grown(diagonal_step(grid.dimension)), [&](const Cell &cell) {
    if (body.has(cell))
      add_square(
          moments.data(), 3,
          weights.emplace_back(cell, 1 / std::pow(contract(basis(cell), basis(cell)), 2)).second,
          basis(cell));
  });
  const Mandel constant = pseudo_solve(moments, 3, {1}, 0);
  Mandel defect = multiply(moments, constant);
  defect[0] -= 1;
  if (contract(defect, defect) > 1e-18)
    return {};
  for (auto &[cell, weight] : weights)
    weight *= contract(constant, basis(cell));
  return weights;
}
} // namespace perideal
