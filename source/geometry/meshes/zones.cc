#include "geometry/meshes/zones.h"

#include "geometry/scanner.h"

#include <set>

namespace perideal
{
namespace
{
/// For each cell, the first one that has the same corners.
std::vector<std::uint32_t> originals_of(const std::vector<Mesh::Element> &cells)
{
  std::vector<std::pair<std::array<std::uint32_t, 8>, std::uint32_t>> sorted;
  sorted.reserve(cells.size());
  for (const Mesh::Element &cell : cells) {
    auto &corners = sorted.emplace_back(cell.corners, sorted.size()).first;
    std::sort(corners.begin(), corners.end());
  }
  std::sort(sorted.begin(), sorted.end());

  std::vector<std::uint32_t> originals(cells.size());
  for (std::size_t i = 0, first = 0; i < sorted.size(); ++i) {
    if (sorted[i].first != sorted[first].first)
      first = i;
    originals[sorted[i].second] = sorted[first].second;
  }
  return originals;
}

/// The mesh's groups in terms of original cells, with one more for each label that a repetition
/// adds.
CellGroups groups_of_originals(const Mesh &mesh, const std::vector<std::uint32_t> &originals)
{
  const std::vector<Mesh::Element> &cells = mesh.cells();
  CellGroups groups = mesh.groups;
  for (std::uint32_t cell = 0; cell < cells.size(); ++cell)
    if (cells[cell].label != cells[originals[cell]].label)
      groups[std::to_string(cells[cell].label)].push_back(cell);
  for (auto &[name, members] : groups)
    for (std::uint32_t &cell : members)
      cell = originals[cell];
  return groups;
}

/// Moves some cells out of their zones, into a new zone for each old one.
void split_off(const std::vector<std::uint32_t> &cells, Zones &zones)
{
  const std::size_t n_old_zones = zones.labels.size();
  std::map<std::uint32_t, std::uint32_t> successors;
  for (const std::uint32_t cell : cells)
    if (std::uint32_t &zone = zones.of_cell[cell]; zone < n_old_zones) {
      const auto [successor, is_new] = successors.try_emplace(zone, zones.labels.size());
      if (is_new)
        zones.labels.push_back(zones.labels[zone]);
      zone = successor->second;
    }
}

/// Lists the zones of all groups, once no zone is split any more.
void list_groups(const CellGroups &groups, const Mesh &mesh, Zones &zones)
{
  std::map<std::int64_t, std::set<std::uint32_t>> by_label;
  for (const std::uint32_t zone : zones.of_cell)
    if (zone != Zones::repeated)
      by_label[zones.labels[zone]].insert(zone);

  std::map<std::string, std::set<std::uint32_t>> by_name;
  for (const auto &[name, cells] : groups) {
    std::set<std::uint32_t> &members = by_name[name];
    for (const std::uint32_t cell : cells)
      members.insert(zones.of_cell[cell]);
    if (const std::optional<std::int64_t> label = as_integer(name)) {
      members.insert(by_label[*label].begin(), by_label[*label].end());
      by_label[*label] = members;
    }
  }
  // A name that is a number must not hide the label with that number.
  for (const auto &[name, label] : mesh.label_names)
    if (const std::optional<std::int64_t> number = as_integer(name);
        !number || by_label[*number].empty())
      by_name[name].insert(by_label[label].begin(), by_label[label].end());

  for (const auto &[name, members] : by_name)
    if (!members.empty())
      zones.groups[name].assign(members.begin(), members.end());
}
} // namespace

Zones::Zones(const Mesh &mesh) : of_cell(mesh.cells().size(), repeated)
{
  const std::vector<std::uint32_t> originals = originals_of(mesh.cells());
  std::map<std::int64_t, std::uint32_t> zone_of_label;
  for (std::uint32_t cell = 0; cell < of_cell.size(); ++cell)
    if (originals[cell] == cell) {
      const auto [zone, is_new] =
          zone_of_label.try_emplace(mesh.cells()[cell].label, labels.size());
      if (is_new)
        labels.push_back(zone->first);
      of_cell[cell] = zone->second;
    }

  const CellGroups cell_groups = groups_of_originals(mesh, originals);
  for (const auto &[name, cells] : cell_groups)
    split_off(cells, *this);
  list_groups(cell_groups, mesh, *this);
}
} // namespace perideal
