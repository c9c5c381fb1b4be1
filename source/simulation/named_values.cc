#include "simulation/named_values.h"

#include <nlohmann/json.hpp>

namespace perideal
{
std::map<std::string, double> named_values(const Row &row)
{
  return {row.cells.begin(), row.cells.end()};
}

std::map<std::string, std::vector<double>> named_values(const PointSet &points,
                                                        const std::vector<NamedField> &fields)
{
  std::map<std::string, std::vector<double>> columns;
  std::vector<double *> of_fields;
  const auto add = [&](const std::string &name) {
    return (columns[name] = std::vector<double>(points.n_owned_points())).data();
  };
  for (int a = 0; a < points.dim(); ++a) {
    double *next = add({"xyz"[a]});
    for (const Tile &tile : points.tiles())
      tile.for_each_point(
          [&](const Cell &cell, std::uint32_t) { *next++ = centre_of(points.grid(), cell)[a]; });
  }
  for (const NamedField &field : fields)
    for (const std::string &name : field.columns)
      of_fields.push_back(add(name));
  points.for_each_tile([&](const Tile &tile) {
    const std::vector<double> all = values_on(tile, fields);
    for (std::size_t c = 0; c < of_fields.size(); ++c)
      std::copy_n(&all[c * tile.size()], tile.size(), of_fields[c] + tile.offset(1, 0));
  });
  return columns;
}

std::map<std::string, double> named_values(const Summary &summary)
{
  // Reading the file's own text keeps the two from ever differing.
  const auto root = nlohmann::ordered_json::parse(as_json(summary));
  std::map<std::string, double> numbers;
  std::vector branches{std::pair(std::string(), &root)};
  while (!branches.empty()) {
    const auto [prefix, branch] = branches.back();
    branches.pop_back();
    for (const auto &member : branch->items())
      if (const auto &value = member.value(); value.is_structured())
        branches.emplace_back(prefix + member.key() + "/", &value);
      else if (value.is_boolean())
        numbers[prefix + member.key()] = value.get<bool>() ? 1 : 0;
      else if (value.is_number())
        numbers[prefix + member.key()] = value.get<double>();
  }
  return numbers;
}
} // namespace perideal
