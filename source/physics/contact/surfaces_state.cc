// How Surfaces keeps its nodes in a checkpoint.
#include "physics/contact/surfaces.h"

#include <perideal/base/errors.h>

namespace perideal
{
namespace
{
struct NodeRow
{
  using Number = double;

  double point;
  double links;
  Position normal;
  double depth;
  double stiffness;
  Pose pose;
};

struct PartnerRow
{
  using Number = double;

  double point;
  Position cell;
};

struct TouchRow
{
  using Number = double;

  double point;
  Position cell;
  Spring spring;
};

Cell stored_partner(const Grid &grid, const Position &stored)
{
  Cell cell{};
  for (int a = 0; a < 3; ++a) {
    if (!(stored[a] >= 0 && stored[a] < grid.points[a]))
      throw RunError("one of its contacts lies outside the grid");
    cell[a] = static_cast<int>(stored[a]);
  }
  return cell;
}
} // namespace

void Surfaces::add_state(StateTable &table)
{
  // Each list is saved by `rows_of(node, rows)` and loaded by `take(row, its cell, its draft)`.
  const auto add_list = [&](const std::string &name, auto example, auto rows_of, auto take) {
    using Stored = decltype(example);
    table.add_list<Stored>(
        name,
        [this, rows_of](const Tile &tile) {
          std::vector<Stored> rows;
          for (const Node &node : nodes_[tile.index])
            rows_of(node, rows);
          return rows;
        },
        [this, take](const Tile &tile, const std::vector<Stored> &rows) {
          for (const Stored &row : rows) {
            const Cell cell = stored_cell(tile, row.point);
            take(row, cell, drafts_[tile.index][tile.point_at(cell)]);
          }
        });
  };
  add_list(
      "contact_node", NodeRow(),
      [this](const Node &node, std::vector<NodeRow> &rows) {
        const Patch &patch = patches_[node.index];
        rows.push_back({1. * node.point, 1. * patch.links.bits, patch.normal, patch.depth,
                        patch.stiffness, poses_[node.index]});
      },
      [](const NodeRow &row, const Cell &cell, Draft &draft) {
        const Links links{row.links >= 0 && row.links < 64 ? static_cast<unsigned>(row.links) : 0};
        draft.patch = {cell, links, row.normal, row.depth, row.stiffness};
        draft.pose = row.pose;
      });
  add_list(
      "contact_partner", PartnerRow(),
      [this](const Node &node, std::vector<PartnerRow> &rows) {
        for (const std::size_t other : node.partners)
          rows.push_back({1. * node.point, 1. * patches_[other].cell});
      },
      [this](const PartnerRow &row, const Cell &, Draft &draft) {
        draft.partners.push_back(stored_partner(body_.grid(), row.cell));
      });
  add_list(
      "contact_spring", TouchRow(),
      [this](const Node &node, std::vector<TouchRow> &rows) {
        for (const auto &[other, spring] : node.touches)
          rows.push_back({1. * node.point, 1. * patches_[other].cell, spring});
      },
      [this](const TouchRow &row, const Cell &, Draft &draft) {
        draft.touches.emplace_back(stored_partner(body_.grid(), row.cell), row.spring);
      });
}
} // namespace perideal
