#include "geometry/meshes/vtk_labels.h"

#include "base/text.h"

#include <set>

namespace perideal
{
namespace
{
/// An array with more values than this numbers the cells rather than sorts them.
constexpr std::size_t most_groups_of_array = 256;

/// The names under which programs save their labels, from the most telling. They are those of
/// deal.II, of meshio for Gmsh and for Medit, of Gmsh, and of ParaView for Exodus.
constexpr std::array<std::string_view, 5> known_label_arrays{
    "MaterialID", "gmsh:physical", "medit:ref", "CellEntityIds", "ObjectId"};

bool mentions(const std::string &name, std::initializer_list<std::string_view> words)
{
  return std::any_of(words.begin(), words.end(), [text = capitals(name)](std::string_view word) {
    return text.find(word) != std::string::npos;
  });
}

bool has_few_values(const std::vector<double> &values)
{
  std::set<double> distinct;
  return std::all_of(values.begin(), values.end(), [&](double value) {
    distinct.insert(value);
    return distinct.size() <= most_groups_of_array;
  });
}

/// How likely an array is to hold the labels: 0 if it cannot, and else the more the higher.
std::size_t likelihood_of(const VtkGrid::CellArray &array)
{
  if (!std::all_of(array.values.begin(), array.values.end(), [](double value) {
        return std::abs(value) < 1e15 && value == std::floor(value);
      }))
    return 0;
  for (std::size_t i = 0; i < known_label_arrays.size(); ++i)
    if (same_word(array.name, known_label_arrays[i]))
      return 3 + known_label_arrays.size() - i;
  if (mentions(array.name, {"VTK", "MANIFOLD"}))
    return 0;
  if (mentions(array.name, {"MATERIAL", "MAT_ID", "MATID", "LABEL", "REGION", "GROUP", "PHASE"}))
    return 2;
  return array.has_integer_type && has_few_values(array.values) ? 1 : 0;
}

void add_groups(const VtkGrid::CellArray &array, const std::vector<std::size_t> &origins,
                Mesh &mesh)
{
  std::map<std::int64_t, std::vector<std::uint32_t>> by_value;
  for (std::uint32_t cell = 0; cell < origins.size(); ++cell)
    by_value[static_cast<std::int64_t>(array.values[origins[cell]])].push_back(cell);
  for (auto &[value, cells] : by_value)
    mesh.groups[concat(array.name, ":", value)] = std::move(cells);
}
} // namespace

void label_vtk_cells(const VtkGrid &grid, const std::vector<std::size_t> &origins, Mesh &mesh)
{
  std::multimap<std::size_t, const VtkGrid::CellArray *> candidates;
  for (const VtkGrid::CellArray &array : grid.cell_arrays) {
    if (array.values.size() != grid.types.size())
      throw std::runtime_error(concat("its cell array ", in_quotes(array.name), " has ",
                                      array.values.size(), " values for ", grid.types.size(),
                                      " cells"));
    if (const std::size_t likelihood = likelihood_of(array); likelihood > 0)
      candidates.emplace(likelihood, &array);
  }

  for (const auto &[likelihood, array] : candidates)
    if (has_few_values(array->values))
      add_groups(*array, origins, mesh);
  if (candidates.empty() || candidates.count(candidates.rbegin()->first) > 1)
    return;
  const std::vector<double> &labels = candidates.rbegin()->second->values;
  for (std::uint32_t cell = 0; cell < origins.size(); ++cell)
    mesh.set_label(cell, static_cast<std::int64_t>(labels[origins[cell]]));
}
} // namespace perideal
