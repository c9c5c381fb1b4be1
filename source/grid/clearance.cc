#include "grid/clearance.h"

namespace perideal
{
Clearance::Clearance(const Mask &body, const Box &box, int dim)
    : box_(box.grown(diagonal_step(dim))), distance_(box_.size(), 10000)
{
  std::vector<std::ptrdiff_t> earlier;
  const auto centre = static_cast<std::ptrdiff_t>(box_.index(box.lower));
  for_each_cell(Box::around(box.lower).grown(diagonal_step(dim)), [&](const Cell &cell) {
    if (const auto step = static_cast<std::ptrdiff_t>(box_.index(cell)) - centre; step < 0)
      earlier.push_back(step);
  });
  // One sweep from the first cell and one from the last give the exact distance.
  const auto relax = [&](const Cell &cell, int direction) {
    std::uint16_t *const here = &distance_[box_.index(cell)];
    int least = body(cell) ? *here : 0;
    for (const std::ptrdiff_t step : earlier)
      least = std::min(least, here[direction * step] + 1);
    *here = static_cast<std::uint16_t>(least);
  };
  for_each_cell(box, [&](const Cell &cell) { relax(cell, 1); });
  for_each_cell(box, [&](const Cell &cell) {
    relax(box.lower + box.upper - Cell{1, 1, 1} - cell, -1);
  });
}
} // namespace perideal
