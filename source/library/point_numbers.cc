#include "library/point_numbers.h"

#include <deal.II/base/mpi.h>

#include <boost/serialization/vector.hpp>

namespace perideal
{
PointNumbers::PointNumbers(const PointSet &points, const Box &box)
    : points_(points), box_(box.intersection(cells_of(points.grid()))), numbers_(box_.size(), -1)
{
  const Communicator &communicator = points.communicator();
  const auto &[lower, upper] = box_;
  const std::vector<std::int64_t> corners =
      communicator.concatenate({lower[0], lower[1], lower[2], upper[0], upper[1], upper[2]});

  // Tell each rank which of this rank's points lie in its box. A run of points is sent as three
  // numbers: its place in that box, the global number of its first point, and its length.
  std::map<unsigned int, std::vector<std::int64_t>> runs;
  for (int rank = 0; rank < communicator.size(); ++rank) {
    Box wanted;
    std::copy_n(&corners[6 * rank], 3, wanted.lower.begin());
    std::copy_n(&corners[6 * rank + 3], 3, wanted.upper.begin());
    for (const Tile &tile : points.tiles())
      tile.for_each_run(wanted, [&](const Cell &cell, std::uint32_t point, int length) {
        runs[rank].insert(runs[rank].end(),
                          {static_cast<std::int64_t>(wanted.index(cell)),
                           points.rank_starts()[communicator.rank()] +
                               static_cast<std::int64_t>(tile.place.first + point),
                           length});
      });
  }
  if (communicator.size() > 1)
    runs = dealii::Utilities::MPI::some_to_some(communicator.handle(), runs);
  for (const auto &[rank, list] : runs)
    for (std::size_t i = 0; i < list.size(); i += 3)
      std::iota(numbers_.begin() + list[i], numbers_.begin() + list[i] + list[i + 2], list[i + 1]);
}

dealii::types::global_dof_index PointNumbers::index(const Cell &cell, int components,
                                                    int component) const
{
  const std::int64_t number = numbers_[box_.index(cell)];
  const auto end =
      std::upper_bound(points_.rank_starts().begin(), points_.rank_starts().end(), number);
  const std::int64_t start = end[-1];
  return components * start + component * (*end - start) + (number - start);
}
} // namespace perideal
