#include "model/masses.h"

#include "kernels/updates.h"

namespace perideal
{
Masses::Masses(const Body &body, std::vector<double> by_material)
    : body_(body), by_material_(std::move(by_material))
{
  if (std::adjacent_find(by_material_.begin(), by_material_.end(), std::not_equal_to<>()) !=
      by_material_.end())
    for (std::size_t point = 0; point < body.points().n_owned_points(); ++point)
      scales_.push_back(1 / of_material(body.materials().at(point)));
}

Masses Masses::densities(const Body &body)
{
  std::vector<double> densities(body.materials().size());
  for (int material = 0; material < body.materials().size(); ++material)
    densities[material] = *body.materials().given(material).density;
  return {body, densities};
}

double Masses::inner_product(const Tile &tile, const double *a, const double *b) const
{
  if (scales_.empty())
    return by_material_[0] * dot_product(tile.size(), a, b);
  double sum = 0;
  for (std::uint32_t point = 0; point < tile.size(); ++point)
    sum += at(tile, point) * a[point] * b[point];
  return sum;
}
} // namespace perideal
