#include "physics/fracture/damage.h"

#include "model/neighbourhood.h"

#include <perideal/base/errors.h>

namespace perideal
{
namespace
{
/// The broken bonds with one offset at the points of one segment.
struct BondRow
{
  using Number = std::int32_t;

  Cell first_cell;
  Cell offset;
  std::int32_t lanes;
  std::int32_t zero;
};

std::vector<BondRow> rows_of(const Body &body, const Tile &tile)
{
  std::vector<BondRow> rows;
  for (const std::uint32_t segment : body.removed().segments(tile))
    for (const SegmentBonds &bonds : body.removed().of(tile, segment))
      if (const int broken = bonds.broken_lanes(); broken != 0)
        rows.push_back(
            {tile.first_cell_of(segment), body.family().bonds()[bonds.bond].offset, broken, 0});
  return rows;
}

void break_listed(Body &body, const Tile &tile, const std::vector<BondRow> &rows)
{
  const Box offsets = Box::around({}).grown(body.layout().reach);
  RemovedBonds::List list;
  for (std::size_t i = 0; i < rows.size(); ++i) {
    const BondRow &row = rows[i];
    const std::optional<std::uint32_t> bond =
        offsets.contains(row.offset) ? body.family().find(row.offset) : std::nullopt;
    if (!bond || !tile.box().contains(row.first_cell) ||
        (!list.empty() && list.back().bond >= *bond))
      throw RunError("it lists a bond that the body does not have");
    list.push_back({*bond, static_cast<LaneMask>(row.lanes), 0});
    if (i + 1 == rows.size() || rows[i + 1].first_cell != row.first_cell)
      body.removed().add(tile, tile.segment_of(row.first_cell), std::exchange(list, {}));
  }
}

void fill_damage(const Body &body, const Tile &tile, double *damage)
{
  std::fill_n(damage, tile.size(), 0);
  if (body.removed().n_damaged_ends(tile) == 0)
    return;
  const Neighbourhood neighbourhood(body, tile);
  body.removed().for_each_damaged_cell(tile, [&](const Cell &cell, int) {
    double broken = 0;
    double all = 0;
    neighbourhood.for_each_bond(cell, [&](const Neighbour &neighbour) {
      all += neighbour.bond.volume_fraction;
      broken += (1 - neighbour.share) * neighbour.bond.volume_fraction;
    });
    damage[neighbourhood.point_at(cell) - tile.place.first] = broken / all;
  });
}
} // namespace

Field damage(const Body &body)
{
  Field field = body.fields().make(1);
  body.points().for_each_tile(
      [&](const Tile &tile) { fill_damage(body, tile, on_tile(field, tile, 1)[0]); });
  return field;
}

void Damage::add_state(StateTable &table)
{
  table.lasting.insert("broken_bond");
  table.add_list<BondRow>(
      "broken_bond", [this](const Tile &tile) { return rows_of(body_, tile); },
      [this](const Tile &tile, const std::vector<BondRow> &rows) {
        break_listed(body_, tile, rows);
      });
}

void Damage::add_fields(std::vector<NamedField> &fields, const Vector &) const
{
  fields.push_back(
      {"damage", {"damage"}, NamedField::Kind::scalar, [this](const Tile &tile, double *out) {
         fill_damage(body_, tile, out);
       }});
}
} // namespace perideal
