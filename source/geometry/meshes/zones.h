#pragma once

#include "geometry/meshes/mesh.h"

namespace perideal
{
/// Sorts the cells of a mesh into zones, within which all cells have the same label and belong to
/// the same groups. Groups may overlap, but zones do not.
struct Zones
{
  /// The zone of a cell that only repeats an earlier one. The earlier one gets its label and
  /// groups.
  static constexpr std::uint32_t repeated = std::numeric_limits<std::uint32_t>::max();

  explicit Zones(const Mesh &mesh);

  std::vector<std::uint32_t> of_cell;
  /// The label of each zone.
  std::vector<std::int64_t> labels;
  /// The zones of each group that has a cell, in rising order. The names of labels are groups here.
  std::map<std::string, std::vector<std::uint32_t>> groups;
};
} // namespace perideal
