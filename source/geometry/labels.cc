#include "geometry/labels.h"

#include "base/hash.h"

#include <set>
#include <tuple>

namespace perideal
{
Labels::Labels(const GeometrySource &source, const Grid &grid)
    : Labels(grid, [&](const GeometrySource::Painter &painter) { source.paint(grid, painter); })
{
}

Labels::Labels(const Grid &grid, const std::function<void(const GeometrySource::Painter &)> &paint)
    : grid_(grid)
{
  const Box cells = cells_of(grid);
  std::vector<Stroke> painted;
  paint([&](const Cell &first, int length, std::int64_t label) {
    if (const Box run = cells.intersection({first, first + Cell{length, 1, 1}}); !run.empty()) {
      const std::size_t begin = cells.index(run.lower);
      if (!painted.empty() && painted.back().end == begin && painted.back().label == label)
        painted.back().end += run.size();
      else
        painted.push_back({begin, begin + run.size(), label});
    }
  });
  std::sort(painted.begin(), painted.end(), [](const Stroke &a, const Stroke &b) {
    return std::tie(a.begin, a.label) < std::tie(b.begin, b.label);
  });

  for (Stroke &stroke : painted) {
    stroke.begin = std::max(stroke.begin, strokes_.empty() ? 0 : strokes_.back().end);
    if (stroke.begin >= stroke.end)
      continue;
    if (!strokes_.empty() && strokes_.back().end == stroke.begin &&
        strokes_.back().label == stroke.label)
      strokes_.back().end = stroke.end;
    else
      strokes_.push_back(stroke);
  }
}

std::optional<std::int64_t> Labels::at(const Position &x) const
{
  const Position place = in_cells(grid_, x);
  Cell cell{};
  for (int a = 0; a < 3; ++a)
    cell[a] = static_cast<int>(std::floor(place[a] + 0.5));
  if (strokes_.empty() || !cells_of(grid_).contains(cell))
    return std::nullopt;
  const std::size_t index = cells_of(grid_).index(cell);
  if (index < strokes_[last_found_].begin ||
      (last_found_ + 1 < strokes_.size() && index >= strokes_[last_found_ + 1].begin))
    last_found_ =
        std::partition_point(strokes_.begin() + 1, strokes_.end(),
                             [&](const Stroke &stroke) { return stroke.begin <= index; }) -
        strokes_.begin() - 1;
  const Stroke &stroke = strokes_[last_found_];
  return stroke.begin <= index && index < stroke.end ? std::optional(stroke.label) : std::nullopt;
}

std::vector<std::int64_t> Labels::present() const
{
  std::set<std::int64_t> all;
  for (const Stroke &stroke : strokes_)
    all.insert(stroke.label);
  return {all.begin(), all.end()};
}

std::size_t Labels::n_cells() const
{
  std::size_t count = 0;
  for (const Stroke &stroke : strokes_)
    count += stroke.end - stroke.begin;
  return count;
}

std::uint64_t Labels::checksum() const
{
  std::uint64_t sum = 0;
  for (const Stroke &stroke : strokes_)
    sum = scramble(scramble(scramble(sum + stroke.begin) + stroke.end) + stroke.label);
  return sum;
}
} // namespace perideal
