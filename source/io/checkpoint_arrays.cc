#include "io/checkpoint_arrays.h"

#include "base/hash.h"

#include <perideal/base/errors.h>

#include <cstring>
#include <numeric>

namespace perideal
{
namespace
{
const char *const bonds_name = "broken_bonds";
const char *const starts_name = "broken_bond_starts";

/// The broken bonds with one offset at the points of one segment.
struct BondRow
{
  Cell first_cell;
  Cell offset;
  std::int32_t lanes;
  std::int32_t zero;
};

constexpr int bond_columns = sizeof(BondRow) / sizeof(std::int32_t);
constexpr std::size_t words_in_row = sizeof(BondRow) / sizeof(std::uint64_t);

std::vector<BondRow> rows_of(const Body &body, const Tile &tile)
{
  std::vector<BondRow> rows;
  for (const std::uint32_t segment : body.removed().segments(tile))
    for (const SegmentBonds &bonds : body.removed().of(tile, segment))
      if (const int broken = bonds.lanes & ~bonds.gap_lanes; broken != 0)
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

/// Calls `action(first row, rows, first value)` for the longest runs of a field that follow each
/// other both in memory and in the file.
template <typename Action>
void for_each_span(const PointSet &points, const Action &action)
{
  const std::vector<Tile> &tiles = points.tiles();
  for (int a = 0; a < points.dim(); ++a)
    for (std::size_t first = 0, end = 0; first < tiles.size(); first = end) {
      constexpr std::int64_t fits_cache = 1 << 17;
      std::int64_t rows = 0;
      for (; end < tiles.size() && tiles[end].points_before == tiles[first].points_before + rows &&
             rows < fits_cache;
           ++end)
        rows += tiles[end].size();
      action(a * points.n_points() + tiles[first].points_before, rows,
             tiles[first].offset(points.dim(), a));
    }
}
} // namespace

std::uint64_t checksum(const void *words, std::size_t count, std::uint64_t first)
{
  constexpr std::uint64_t golden_ratio = 0x9e3779b97f4a7c15;
  std::uint64_t sum = 0;
  for (std::size_t i = 0; i < count; ++i) {
    std::uint64_t word = 0;
    std::memcpy(&word, static_cast<const char *>(words) + i * sizeof word, sizeof word);
    sum += scramble(word + golden_ratio * (first + i + 1));
  }
  return sum;
}

Dataset field_dataset(const PointSet &points)
{
  return {Dataset::Type::float64, points.dim() * points.n_points(), 1};
}

std::uint64_t write_field(Hdf5Writer &file, const std::string &name, const PointSet &points,
                          const Vector &field)
{
  std::uint64_t sum = 0;
  for_each_span(points, [&](std::int64_t first_row, std::int64_t rows, std::size_t offset) {
    sum += checksum(values(field) + offset, rows, first_row);
    file.write(name, first_row, rows, values(field) + offset);
  });
  return sum;
}

std::uint64_t read_field(const Hdf5Reader &file, const std::string &name, const PointSet &points,
                         Vector &field)
{
  if (file.rows(name, Dataset::Type::float64, 1) != field_dataset(points).rows)
    throw RunError("its field '" + name + "' does not fit the body");
  std::uint64_t sum = 0;
  for_each_span(points, [&](std::int64_t first_row, std::int64_t rows, std::size_t offset) {
    file.read(name, {Dataset::Type::float64, rows, 1}, first_row, values(field) + offset);
    sum += checksum(values(field) + offset, rows, first_row);
  });
  return sum;
}

BrokenBondRows::BrokenBondRows(const Body &body)
    : body_(body), starts_(body.points().n_grid_tiles() + 1)
{
  for (const Tile &tile : body.points().tiles())
    starts_[tile.grid_index + 1] = static_cast<std::int64_t>(rows_of(body, tile).size());
  starts_ = body.communicator().sum(std::move(starts_));
  std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
}

Datasets BrokenBondRows::datasets() const
{
  return {{bonds_name, {Dataset::Type::int32, starts_.back(), bond_columns}},
          {starts_name, {Dataset::Type::int64, static_cast<std::int64_t>(starts_.size()), 1}}};
}

std::uint64_t BrokenBondRows::write(Hdf5Writer &file) const
{
  std::uint64_t sum = 0;
  if (body_.communicator().is_root()) {
    file.write(starts_name, 0, starts_.size(), starts_.data());
    sum += checksum(starts_.data(), starts_.size(), 0);
  }
  for (const Tile &tile : body_.points().tiles()) {
    const std::vector<BondRow> rows = rows_of(body_, tile);
    const std::int64_t first = starts_[tile.grid_index];
    file.write(bonds_name, first, rows.size(), rows.data());
    sum += checksum(rows.data(), words_in_row * rows.size(), words_in_row * first);
  }
  return sum;
}

std::uint64_t BrokenBondRows::read(const Hdf5Reader &file, Body &body)
{
  std::vector<std::int64_t> starts(body.points().n_grid_tiles() + 1);
  file.read(starts_name, {Dataset::Type::int64, static_cast<std::int64_t>(starts.size()), 1}, 0,
            starts.data());
  if (starts.front() != 0 || !std::is_sorted(starts.begin(), starts.end()) ||
      starts.back() != file.rows(bonds_name, Dataset::Type::int32, bond_columns))
    throw RunError("its index of broken bonds is malformed");
  std::uint64_t sum = body.communicator().is_root() ? checksum(starts.data(), starts.size(), 0) : 0;
  for (const Tile &tile : body.points().tiles()) {
    const std::int64_t first = starts[tile.grid_index];
    const std::int64_t count = starts[tile.grid_index + 1] - first;
    std::vector<BondRow> rows(count);
    file.read(bonds_name, {Dataset::Type::int32, count, bond_columns}, first, rows.data());
    sum += checksum(rows.data(), words_in_row * rows.size(), words_in_row * first);
    break_listed(body, tile, rows);
  }
  return sum;
}
} // namespace perideal
