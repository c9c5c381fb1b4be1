#include "io/checkpoints/checkpoint_arrays.h"

#include "base/hash.h"

#include <perideal/base/errors.h>

#include <cstring>
#include <numeric>

namespace perideal
{
namespace
{
/// Calls `action(first row, rows, first value)` for the longest runs of a field that follow each
/// other both in memory and in the file.
template <typename Action>
void for_each_span(const PointSet &points, int width, const Action &action)
{
  const std::vector<Tile> &tiles = points.tiles();
  for (int a = 0; a < width; ++a)
    for (std::size_t first = 0, end = 0; first < tiles.size(); first = end) {
      constexpr std::int64_t fits_cache = 1 << 17;
      std::int64_t rows = 0;
      for (; end < tiles.size() && tiles[end].points_before == tiles[first].points_before + rows &&
             rows < fits_cache;
           ++end)
        rows += tiles[end].size();
      action(a * points.n_points() + tiles[first].points_before, rows,
             tiles[first].offset(width, a));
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

Dataset array_dataset(const PointSet &points, const StateTable::Array &array)
{
  return {Dataset::Type::float64, array.width * points.n_points(), 1};
}

std::uint64_t write_array(Hdf5Writer &file, const std::string &name, const PointSet &points,
                          const StateTable::Array &array)
{
  std::uint64_t sum = 0;
  for_each_span(points, array.width,
                [&](std::int64_t first_row, std::int64_t rows, std::size_t offset) {
                  sum += checksum(values(*array.field) + offset, rows, first_row);
                  file.write(name, first_row, rows, values(*array.field) + offset);
                });
  return sum;
}

std::uint64_t read_array(const Hdf5Reader &file, const std::string &name, const PointSet &points,
                         const StateTable::Array &array)
{
  if (file.rows(name, Dataset::Type::float64, 1) != array_dataset(points, array).rows)
    throw RunError("its field '" + name + "' does not fit the body");
  std::uint64_t sum = 0;
  for_each_span(points, array.width,
                [&](std::int64_t first_row, std::int64_t rows, std::size_t offset) {
                  file.read(name, {Dataset::Type::float64, rows, 1}, first_row,
                            values(*array.field) + offset);
                  sum += checksum(values(*array.field) + offset, rows, first_row);
                });
  return sum;
}

std::optional<std::string> StoredList::indexed_by(const std::string &dataset)
{
  const std::string name = dataset.substr(0, dataset.rfind(index_ending));
  return name + index_ending == dataset ? std::optional(name) : std::nullopt;
}

Dataset StoredList::rows_dataset(std::int64_t rows) const
{
  if (list_.is_real)
    return {Dataset::Type::float64, rows, list_.words_in_row};
  return {Dataset::Type::int32, rows, 2 * list_.words_in_row};
}

Dataset StoredList::starts_dataset() const
{
  return {Dataset::Type::int64, static_cast<std::int64_t>(points_.n_grid_tiles() + 1), 1};
}

Datasets StoredList::lay_out()
{
  starts_.assign(starts_dataset().rows, 0);
  for (const Tile &tile : points_.tiles())
    starts_[tile.grid_index + 1] =
        static_cast<std::int64_t>(list_.save(tile).size()) / list_.words_in_row;
  starts_ = points_.communicator().sum(std::move(starts_));
  std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
  return {{rows_name_, rows_dataset(starts_.back())}, {starts_name_, starts_dataset()}};
}

std::uint64_t StoredList::write(Hdf5Writer &file) const
{
  std::uint64_t sum = 0;
  if (points_.communicator().is_root()) {
    file.write(starts_name_, 0, starts_.size(), starts_.data());
    sum += checksum(starts_.data(), starts_.size(), 0);
  }
  for (const Tile &tile : points_.tiles()) {
    const StateTable::List::Words words = list_.save(tile);
    const std::int64_t first = starts_[tile.grid_index];
    file.write(rows_name_, first, words.size() / list_.words_in_row, words.data());
    sum += checksum(words.data(), words.size(), list_.words_in_row * first);
  }
  return sum;
}

std::uint64_t StoredList::read(const Hdf5Reader &file)
{
  starts_.resize(starts_dataset().rows);
  file.read(starts_name_, starts_dataset(), 0, starts_.data());
  if (starts_.front() != 0 || !std::is_sorted(starts_.begin(), starts_.end()) ||
      starts_.back() != file.rows(rows_name_, rows_dataset(0).type, rows_dataset(0).columns))
    throw RunError("its index '" + starts_name_ + "' is malformed");
  std::uint64_t sum =
      points_.communicator().is_root() ? checksum(starts_.data(), starts_.size(), 0) : 0;
  for (const Tile &tile : points_.tiles()) {
    const std::int64_t first = starts_[tile.grid_index];
    const std::int64_t count = starts_[tile.grid_index + 1] - first;
    StateTable::List::Words words(count * list_.words_in_row);
    file.read(rows_name_, rows_dataset(count), first, words.data());
    sum += checksum(words.data(), words.size(), list_.words_in_row * first);
    list_.load(tile, words);
  }
  return sum;
}
} // namespace perideal
