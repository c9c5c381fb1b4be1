#include "model/materials.h"

#include "base/text.h"

#include <perideal/base/errors.h>

#include <limits>

namespace perideal
{
namespace
{
/// Central forces leave no choice.
double bond_based_poisson_ratio(const Model &model, int dim)
{
  return dim == 2 && model.plane == Plane::stress ? 1. / 3 : 0.25;
}

void check(const Strength &strength, const std::string &section)
{
  if (strength.critical_stretch && strength.fracture_energy)
    throw InputError(section + "/Fracture energy", "cannot be given beside a critical stretch.");
  if (strength.critical_stretch)
    require_positive(*strength.critical_stretch, section + "/Critical stretch");
  if (strength.fracture_energy)
    require_positive(*strength.fracture_energy, section + "/Fracture energy");
}
} // namespace

void check(const std::vector<Material> &materials, const Model &model, int dim)
{
  if (materials.empty())
    throw InputError("Materials", "there is none. Add a named subsection with an Elastic modulus.");
  if (materials.size() > 1)
    throw InputError("Materials/" + materials[1].name, "a body can have only one material.");
  for (const Material &material : materials) {
    const std::string section = "Materials/" + material.name;
    require_positive(material.elastic_modulus, section + "/Elastic modulus");
    if (material.density)
      require_positive(*material.density, section + "/Density");
    check(material.strength, section);
    // 0.33 may stand for a third.
    const double fixed = bond_based_poisson_ratio(model, dim);
    if (material.poisson_ratio && !(std::abs(*material.poisson_ratio - fixed) < 0.004))
      throw InputError(section + "/Poisson ratio",
                       concat("the bond-based model fixes it at ", fixed, " here, and cannot have ",
                              *material.poisson_ratio, ". Leave it out."));
  }
}

void check_coverage(const Material &material, const PointSet &points)
{
  const std::string entry = "Materials/" + material.name + "/Region";
  const Grid &grid = points.grid();
  points.communicator().together([&] {
    for (const Tile &tile : points.tiles())
      tile.for_each_point([&](const Cell &cell, std::uint32_t) {
        if (finite_value(material.region, grid, cell, 0, entry) == 0)
          throw InputError(entry, "leaves the point " +
                                      as_text(centre_of(grid, cell), grid.dimension) +
                                      " without a material.");
      });
  });
}

double shear_modulus(const Material &material, const Model &model, int dim)
{
  return material.elastic_modulus / (2 * (1 + bond_based_poisson_ratio(model, dim)));
}

double critical_stretch(const Strength &strength, const Family &family)
{
  if (strength.fracture_energy)
    return family.critical_stretch(*strength.fracture_energy);
  return strength.critical_stretch.value_or(std::numeric_limits<double>::infinity());
}
} // namespace perideal
