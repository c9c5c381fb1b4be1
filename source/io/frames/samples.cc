#include "io/frames/samples.h"

#include "model/connectivity.h"

namespace perideal
{
namespace
{
/// Calls `action(point)` for each cell of a tile whose face towards the cell at `step` is open.
template <typename Action>
void for_each_open_face(const Body &body, const Tile &tile, const Cell &step, const Action &action)
{
  const std::optional<std::uint32_t> bond = body.family().find(step);
  if (!bond)
    return;
  for (const std::uint32_t segment : body.removed().segments(tile))
    for (const SegmentBonds &bonds : body.removed().of(tile, segment)) {
      if (bonds.bond > *bond)
        break;
      if (bonds.bond == *bond)
        for_each_lane(bonds.lanes & ~bonds.softened_lanes, [&](int lane) {
          action(tile.point_at(tile.first_cell_of(segment) + Cell{lane, 0, 0}));
        });
    }
  for (const SoftenedBond &softened : body.softened().of(tile))
    if (softened.bond == *bond && is_parted(softened.share))
      action(softened.point);
}
} // namespace

RowFormat::RowFormat(const std::vector<NamedField> &named_fields)
{
  for (const NamedField &named : named_fields) {
    std::vector<int> places = named.file_columns();
    for (int &place : places)
      place = place < 0 ? -1 : width + place;
    fields.push_back({named.name, named.kind, places, named.is_event_time});
    width += named.components();
  }
  width = round_up(width, group);
}

Sample::Sample(const Body &body, const Tile &tile, const std::vector<NamedField> &fields, int width)
    : tile_(tile), width_(width), rows_(std::size_t{tile.size()} * width)
{
  const std::size_t size = tile.size();
  for (int a = 0; a < body.dim(); ++a)
    for_each_open_face(body, tile, step_along(a), [&](std::size_t point) {
      rows_[point * width] += static_cast<float>(1 << a);
    });
  for (const GridFace &mirror : body.points().mirrors().faces())
    mark_joined_to(mirror, body);
  std::vector<double> columns;
  float *first = rows_.data() + 1;
  for (const NamedField &named : fields) {
    const std::size_t components = named.columns.size();
    columns.resize(std::max(columns.size(), components * size));
    named.fill(tile, columns.data());
    for (std::size_t point = 0; point < size; ++point)
      for (std::size_t c = 0; c < components; ++c)
        first[point * width + c] = static_cast<float>(columns[c * size + point]);
    first += components;
  }
}

void Sample::mark_joined_to(const GridFace &mirror, const Body &body)
{
  const Box layer = layer_at(mirror, body.grid());
  const auto bit = static_cast<float>(RowFormat::joined_bit(mirror));
  tile_.for_each_point(layer,
                       [&](const Cell &, std::size_t point) { rows_[point * width_] += bit; });
  for_each_open_face(body, tile_, mirror.sign * step_along(mirror.axis), [&](std::size_t point) {
    if (layer.contains(tile_.cell_of(point)))
      rows_[point * width_] -= bit;
  });
}

Sample::Sample(const Grid &grid, const Tile &tile, int width) : tile_(tile), width_(width)
{
  Box core = tile.box();
  for (int a = 0; a < grid.dimension; ++a) {
    core.lower[a] += core.lower[a] > 0 ? 1 : 0;
    core.upper[a] -= core.upper[a] < grid.points[a] ? 1 : 0;
  }
  tile.for_each_point([&](const Cell &cell, std::uint32_t point) {
    if (!core.contains(cell))
      skin_.push_back(point);
  });
  rows_.resize(skin_.size() * width);
}

Sample::Sample(const Grid &grid, const Sample &whole) : Sample(grid, whole.tile_, whole.width_)
{
  for_each_skin_point(
      [&](std::uint32_t point, float *copy) { std::copy_n(whole.row(point), width_, copy); });
}

const float *Sample::row(std::uint32_t point) const
{
  const std::size_t place =
      skin_.empty() ? point : std::lower_bound(skin_.begin(), skin_.end(), point) - skin_.begin();
  return &rows_[place * width_];
}
} // namespace perideal
