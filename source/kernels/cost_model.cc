#include "kernels/cost_model.h"

#include "kernels/window.h"

#include <limits>
#include <set>

namespace perideal
{
namespace
{
constexpr double unaffordable = std::numeric_limits<double>::infinity();

/// A transform length that FFTW_ESTIMATE plans well, with its nanoseconds per value along x
/// (`contiguous`) and along the other axes (`strided`).
struct Length
{
  int size;
  double contiguous;
  double strided;
};

constexpr std::array<Length, 28> good_lengths{
    {{4, 1.0, 1.0},    {8, 1.0, 1.0},     {12, 1.0, 1.0},  {14, 1.2, 1.2},   {16, 1.05, 1.05},
     {20, 1.2, 1.25},  {25, 2.5, 2.5},    {28, 2.1, 2.8},  {32, 1.45, 1.35}, {40, 2.9, 3.2},
     {48, 1.95, 2.6},  {56, 2.1, 3.1},    {64, 1.8, 1.75}, {72, 2.1, 3.1},   {80, 2.7, 2.55},
     {96, 2.15, 2.5},  {112, 2.35, 2.85}, {120, 2.3, 2.6}, {128, 2.3, 2.3},  {160, 2.5, 2.65},
     {200, 2.3, 2.85}, {256, 2.2, 3.05},  {320, 2.6, 3.5}, {512, 2.7, 4.3},  {640, 2.8, 4.9},
     {768, 3.5, 5.4},  {1024, 3.05, 5.1}, {1280, 3.2, 5.5}}};

/// The cheapest length that holds `needed` values, and its cost per value.
std::pair<int, double> length_for(int needed, int axis)
{
  // Roughly the cost per value of all other passes. It counts because padding lengthens them too.
  constexpr double other_passes = 4;
  std::pair<int, double> best{needed, unaffordable};
  for (const Length &length : good_lengths) {
    const double cost = axis == 0 ? length.contiguous : length.strided;
    if (length.size >= needed &&
        length.size * (cost + other_passes) < best.first * (best.second + other_passes))
      best = {length.size, cost};
  }
  return best;
}

/// The factor by which work slows down when its data, of this many bytes, outgrows the caches.
double cache_penalty(double bytes)
{
  return 1 + 0.05 * std::max(0., std::log2(bytes / 0.5e6)) +
         0.2 * std::max(0., std::log2(bytes / 2e6));
}

TransformShape transform_split_along(const Workload &work, const Cell &tile_shape, int split_axis)
{
  constexpr double copy_and_multiply = 2.5;
  TransformShape shape{split_axis, tile_shape, {1, 1, 1}, 0};
  shape.half[split_axis] = divide_up(tile_shape[split_axis], 2);
  double per_value = copy_and_multiply;
  for (int a = 0; a < work.dim; ++a) {
    // An axis that the tile covers whole needs only one halo: all is zero beyond the grid, so both
    // ends can wrap around into the same padding.
    const int halos = shape.half[a] >= work.points[a] && !work.has_mirror[a] ? 1 : 2;
    const auto [length, cost] = length_for(shape.half[a] + halos * work.reach[a], a);
    shape.lengths[a] = length;
    per_value += 2 * cost;
  }
  const auto values = static_cast<double>(work.dim * volume(shape.lengths));
  shape.cost = values * per_value * cache_penalty(16 * values);
  return shape;
}

/// The cost of copying a tile into one window and out of another. Each row has a fixed overhead.
double copy_cost(const Workload &work, const Cell &tile_shape)
{
  const Cell window = tile_shape + 2 * work.reach;
  return work.dim * (0.3 * window[0] + 20) * window[1] * window[2];
}

Tiling tiling_with(const Workload &work, const Cell &tile_shape, double tile_cost)
{
  const auto tiles = static_cast<double>(volume(divide_up(work.points, tile_shape)));
  return {tile_shape, tiles * (tile_cost + copy_cost(work, tile_shape))};
}

/// The size of the parts when `size` is cut evenly into as few parts as keep it within `most`.
int even_share(int size, int most)
{
  return divide_up(size, divide_up(size, most));
}

/// The tile sizes worth trying along an axis: those with which a tile or its half, with the halo,
/// just fits a good length.
std::set<int> fft_tile_sizes(int points, int reach)
{
  std::set<int> sizes;
  for (const Length &length : good_lengths) {
    if (length.size >= points + reach)
      sizes.insert(points);
    if (const int core = length.size - 2 * reach; core > 0)
      sizes.insert({even_share(points, core), even_share(points, 2 * core)});
  }
  return sizes;
}
} // namespace

TransformShape transform_for(const Workload &work, const Cell &tile_shape)
{
  TransformShape best = transform_split_along(work, tile_shape, 0);
  for (int a = 1; a < work.dim; ++a)
    if (const TransformShape other = transform_split_along(work, tile_shape, a);
        other.cost <= best.cost)
      best = other;
  return best;
}

Tiling best_fft_tiling(const Workload &work)
{
  std::array<std::set<int>, 3> sizes;
  for (int a = 0; a < 3; ++a)
    sizes[a] = fft_tile_sizes(work.points[a], work.reach[a]);
  Tiling best;
  double best_score = unaffordable;
  for (const int z : sizes[2])
    for (const int y : sizes[1])
      for (const int x : sizes[0]) {
        const Cell shape{x, y, z};
        const Tiling tiling = tiling_with(work, shape, transform_for(work, shape).cost);
        // The score adds the cost of one tile, since few tiles cannot be shared evenly among
        // threads.
        const double score =
            tiling.cost * (1 + 1. / static_cast<double>(volume(divide_up(work.points, shape))));
        if (score < best_score) {
          best = tiling;
          best_score = score;
        }
      }
  return best;
}

double stencil_cost(const Workload &work, const Cell &tile_shape)
{
  const double per_bond = work.dim == 2 ? 0.135 : 0.2;
  const Cell padded{round_up(tile_shape[0], segment_length), tile_shape[1], tile_shape[2]};
  return per_bond * static_cast<double>(work.family_size) * static_cast<double>(volume(padded));
}

Tiling best_stencil_tiling(const Workload &work)
{
  // Long rows are cheap to copy, and about this many points keep a tile's work in the cache.
  const int points = work.dim == 2 ? 8192 : 20000;
  Cell shape{};
  shape[0] = std::min(round_up(even_share(work.points[0], 256), segment_length), work.points[0]);
  shape[2] = even_share(work.points[2], 12);
  shape[1] = even_share(work.points[1], std::max(8, points / (shape[0] * shape[2])));
  return tiling_with(work, shape, stencil_cost(work, shape));
}

double listed_bond_cost(int dim)
{
  return dim == 2 ? 2.6 : 4.2;
}
} // namespace perideal
