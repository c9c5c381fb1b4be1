#include "model/materials.h"

#include "base/text.h"

#include <perideal/base/errors.h>

namespace perideal
{
namespace
{
bool is_plane_stress(const Model &model, int dim)
{
  return dim == 2 && model.plane == Plane::stress;
}

double poisson_ratio(const Material &material, const Model &model, int dim)
{
  if (model.type == ModelType::state_based)
    return *material.poisson_ratio;
  return is_plane_stress(model, dim) ? 1. / 3 : 0.25; // central forces leave no choice
}

Materials::Constants constants_of(const Material &material, const Model &model, int dim)
{
  const double nu = poisson_ratio(material, model, dim);
  const double shear = material.elastic_modulus / (2 * (1 + nu));
  const double lame = 2 * shear * nu / (is_plane_stress(model, dim) ? 1 - nu : 1 - 2 * nu);
  return {shear, nu, model.type == ModelType::state_based ? lame - shear : 0,
          material.thermal_expansion * (dim == 2 && model.plane == Plane::strain ? 1 + nu : 1)};
}

void check_poisson_ratio(const Material &material, const Model &model, int dim)
{
  const std::string entry = "Materials/" + material.name + "/Poisson ratio";
  const std::optional<double> &given = material.poisson_ratio;
  if (model.type == ModelType::state_based) {
    if (!(given >= 0 && given <= 0.49))
      throw InputError(entry, "the state-based model needs one from 0 to 0.49.");
  } else if (const double fixed = poisson_ratio(material, model, dim);
             given && !(std::abs(*given - fixed) < 0.004)) // 0.33 may stand for a third
    throw InputError(entry,
                     concat("the bond-based model fixes it at ", fixed, " here, and cannot have ",
                            *given, ". Leave it out, or set Model/Type = state-based."));
}
} // namespace

void check(const std::vector<Material> &materials, const Model &model, int dim)
{
  if (materials.empty())
    throw InputError("Materials", "there is none. Add a named subsection with an Elastic modulus.");
  for (const Material &material : materials) {
    const std::string section = "Materials/" + material.name;
    require_positive(material.elastic_modulus, section + "/Elastic modulus");
    if (material.density)
      require_positive(*material.density, section + "/Density");

    check_poisson_ratio(material, model, dim);
  }
}

double reference_modulus(const std::vector<Material> &materials, const Model &model, int dim)
{
  double greatest = 0;
  for (const Material &material : materials)
    greatest = std::max(greatest, constants_of(material, model, dim).shear_modulus);
  return greatest;
}

Materials::Materials(std::vector<Material> materials, const Model &model, const PointSet &points)
    : points_(points), given_(std::move(materials))
{
  for (const Material &material : given_)
    constants_.push_back(constants_of(material, model, points.dim()));
  const double reference = reference_modulus(given_, model, points.dim());
  for (const Constants &a : constants_)
    for (const Constants &b : constants_)
      stiffness_.push_back(2 / (reference / a.shear_modulus + reference / b.shear_modulus));

  assign_points();
}

void Materials::assign_points()
{
  const Grid &grid = points_.grid();
  std::vector<std::string> entries;
  for (const Material &material : given_)
    entries.push_back("Materials/" + material.name + "/Region");
  std::vector<std::int64_t> counts(size());
  numbers_.resize(size() > 1 ? points_.n_known_points() : 0);
  points_.communicator().together([&] {
    points_.for_each_known_point([&](const Cell &cell, std::size_t point) {
      int material = size() - 1;
      while (finite_value(given_[material].region, grid, cell, 0, entries[material]) == 0)
        if (--material < 0)
          throw InputError(entries[0], "the point " +
                                           as_text(centre_of(grid, cell), grid.dimension) +
                                           " is left without a material. Widen a region.");
      ++counts[material];
      if (size() > 1)
        numbers_[point] = material;
    });
  });
  counts = points_.communicator().sum(std::move(counts));
  if (const auto unused = std::find(counts.begin(), counts.end(), 0); unused != counts.end())
    throw InputError(entries[unused - counts.begin()],
                     "selects no point of the body that a later material does not take.");
}

std::vector<int> Materials::within(const Box &box) const
{
  if (size() == 1)
    return {0};
  std::vector<char> present(size());
  points_.for_each_tile_meeting(box, [&](const Tile &tile) {
    tile.for_each_point(box, [&](const Cell &, std::uint32_t point) {
      present[at(tile.offset(1, 0) + point)] = 1;
    });
  });
  std::vector<int> found;
  for (int material = 0; material < size(); ++material)
    if (present[material] != 0)
      found.push_back(material);
  std::stable_sort(found.begin(), found.end(),
                   [&](int a, int b) { return stiffness(a, a) < stiffness(b, b); });
  return found;
}
} // namespace perideal
