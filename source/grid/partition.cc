#include "grid/partition.h"

namespace perideal
{
namespace
{
/// Some tiles, and the consecutive ranks among which they are still to be divided.
struct Share
{
  std::vector<std::size_t> tiles;
  int first_rank;
  int ranks;
};

int longest_axis(const Share &share, const Box &tiles, const Cell &tile_shape)
{
  Box hull;
  for (const std::size_t tile : share.tiles)
    hull = hull.hull(Box::around(tiles.cell(tile)));
  const auto length = [&](int a) {
    return hull.shape()[a] > 1 ? hull.shape()[a] * tile_shape[a] : 0;
  };
  int longest = 0;
  for (int a = 1; a < 3; ++a)
    if (length(a) >= length(longest))
      longest = a;
  return longest;
}

/// Where to cut a share's sorted tiles: the number of leading tiles whose points come nearest to
/// the fair part of its first `ranks` ranks.
std::ptrdiff_t balanced_cut(const Share &share, const std::vector<std::int64_t> &points, int ranks)
{
  std::int64_t total = 0;
  for (const std::size_t tile : share.tiles)
    total += points[tile];
  std::int64_t due = total * ranks / share.ranks;
  std::size_t cut = 0;
  for (; cut < share.tiles.size() && 2 * due >= points[share.tiles[cut]]; ++cut)
    due -= points[share.tiles[cut]];
  return static_cast<std::ptrdiff_t>(cut);
}
} // namespace

std::vector<int> partition_tiles(const Box &tiles, const Cell &tile_shape,
                                 const std::vector<std::int64_t> &points, int ranks)
{
  std::vector<Share> pending{{{}, 0, ranks}};
  for (std::size_t tile = 0; tile < points.size(); ++tile)
    if (points[tile] > 0)
      pending.back().tiles.push_back(tile);

  std::vector<int> owners(points.size(), -1);
  while (!pending.empty()) {
    Share share = std::move(pending.back());
    pending.pop_back();
    if (share.ranks == 1) {
      for (const std::size_t tile : share.tiles)
        owners[tile] = share.first_rank;
      continue;
    }
    const int axis = longest_axis(share, tiles, tile_shape);
    std::sort(share.tiles.begin(), share.tiles.end(), [&](std::size_t a, std::size_t b) {
      return std::pair(tiles.cell(a)[axis], a) < std::pair(tiles.cell(b)[axis], b);
    });
    const int lower = share.ranks / 2;
    const auto cut = share.tiles.begin() + balanced_cut(share, points, lower);
    pending.push_back({{share.tiles.begin(), cut}, share.first_rank, lower});
    pending.push_back({{cut, share.tiles.end()}, share.first_rank + lower, share.ranks - lower});
  }
  return owners;
}
} // namespace perideal
