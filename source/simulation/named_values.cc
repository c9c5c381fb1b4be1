#include "simulation/named_values.h"

// Without this, the JSON parser of Boost 1.74 prints a remark on its own use of boost::bind.
#define BOOST_BIND_GLOBAL_PLACEHOLDERS
#include <boost/property_tree/json_parser.hpp>

#include <charconv>

namespace perideal
{
namespace
{
/// The value of a JSON number or truth value. Other text has none.
std::optional<double> json_number(const std::string &text)
{
  if (text == "true" || text == "false")
    return text == "true" ? 1 : 0;
  double value = 0;
  const char *const end = text.data() + text.size();
  if (const auto read = std::from_chars(text.data(), end, value);
      read.ec == std::errc() && read.ptr == end)
    return value;
  return std::nullopt;
}
} // namespace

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
  using Tree = boost::property_tree::ptree;
  Tree root;
  std::istringstream json(as_json(summary));
  boost::property_tree::read_json(json, root);

  std::map<std::string, double> numbers;
  std::vector<std::pair<std::string, const Tree *>> branches{{"", &root}};
  while (!branches.empty()) {
    const auto [prefix, branch] = branches.back();
    branches.pop_back();
    int index = 0;
    for (const auto &[key, child] : *branch) {
      const std::string path = prefix + (key.empty() ? std::to_string(index++) : key);
      if (const std::optional<double> number = json_number(child.data()))
        numbers[path] = *number;
      branches.emplace_back(path + "/", &child);
    }
  }
  return numbers;
}
} // namespace perideal
