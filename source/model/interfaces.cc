#include "model/interfaces.h"

#include "base/text.h"
#include "grid/point_index.h"

#include <perideal/base/errors.h>

namespace perideal
{
std::pair<int, int> materials_of(const Interface &interface, const std::vector<Material> &materials)
{
  std::vector<std::string> names;
  names.reserve(materials.size());
  for (const Material &material : materials)
    names.push_back(material.name);
  const auto number = [&](const std::string &name) {
    const auto found = std::find(names.begin(), names.end(), name);
    if (found == names.end())
      throw InputError("Interfaces/" + interface.name + "/Materials",
                       "there is no material '" + name + "'. " + suggestion(name, names));
    return static_cast<int>(found - names.begin());
  };
  const int a = number(interface.materials[0]);
  const int b = number(interface.materials[1]);
  return {std::min(a, b), std::max(a, b)};
}

void cut_interface(const PointSet &points, const std::vector<Bond> &family,
                   const Materials &materials, const Interface &interface, RemovedBonds &removed)
{
  const std::pair<int, int> pair = materials_of(interface, materials.given());
  points.for_each_tile([&](const Tile &tile) {
    const std::vector<int> present = materials.within(tile.box().grown(points.layout().reach));
    if (std::count(present.begin(), present.end(), pair.first) == 0 ||
        std::count(present.begin(), present.end(), pair.second) == 0)
      return;
    const PointIndex index(points, tile);
    remove_bonds(
        removed, points, tile, family, false, [](const Cell &) { return true; },
        [&](const Cell &cell, const Bond &bond) {
          const int own = materials.at(index(cell));
          const int other = materials.at(index(cell + bond.offset));
          return std::pair(std::min(own, other), std::max(own, other)) == pair;
        });
  });
}
} // namespace perideal
