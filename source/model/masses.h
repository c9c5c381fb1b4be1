#pragma once

#include "model/body.h"

namespace perideal
{
/// The mass density of each point, given by its material, in the form that the solvers' vector
/// updates take. It is the real density in a dynamic run, and a fictitious one in relaxation.
class Masses
{
public:
  Masses(const Body &body, std::vector<double> by_material);

  static Masses densities(const Body &body);

  double of_material(int material) const { return by_material_[material]; }
  /// The greatest `stiffness(material)` over the material's density.
  double greatest_ratio(const std::function<double(int)> &stiffness) const
  {
    double most = 0;
    for (int material = 0; material < body_.materials().size(); ++material)
      most = std::max(most, stiffness(material) / of_material(material));
    return most;
  }
  double at(const Tile &tile, std::uint32_t point) const
  {
    return of_material(body_.materials().at(tile.place.first + point));
  }

  /// A point's inverse density is common() times its entry in scales(). If all materials have the
  /// same density, scales() is null and common() is the whole factor.
  double common() const { return scales_.empty() ? 1 / by_material_[0] : 1; }
  const double *scales(const Tile &tile) const
  {
    return scales_.empty() ? nullptr : &scales_[tile.place.first];
  }

  /// The mass-weighted product Σ ρ a b over a tile's points, for one component.
  double inner_product(const Tile &tile, const double *a, const double *b) const;

private:
  const Body &body_;
  std::vector<double> by_material_;
  std::vector<double> scales_;
};
} // namespace perideal
