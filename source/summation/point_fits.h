#pragma once

#include "model/damage_watch.h"
#include "summation/tile_moments.h"

#include <forward_list>

namespace perideal
{
/// Consecutive points of a row that have the same material and fit.
template <typename Fit>
struct FitSpan
{
  /// The first point's number in the tile, and its shift in the window.
  std::uint32_t first;
  std::uint32_t shift;
  int length;
  int material;
  const Fit *fit;
};

/// A material and BondMoments, rounded so that points with the same surroundings compare equal. If
/// rounding tells two such points apart, that only costs time.
using FitKey = std::array<double, 1 + symmetric_size(6) + 3 * 6>;

inline FitKey fit_key(const Body &body, int material, const BondMoments &moments)
{
  // Moments are compared to twelve digits.
  const double scale = 1e12 / body.materials().constants(material).shear_modulus;
  const int size = symmetric_size(body.dim());
  FitKey key{1. * material};
  std::size_t next = 1;
  for (int i = 0; i < symmetric_size(size); ++i)
    key[next++] = std::rint(scale * moments.matrix[i]);
  for (int a = 0; a < body.dim(); ++a)
    for (int i = 0; i < size; ++i)
      key[next++] = std::rint(scale * body.grid().spacing * moments.own[a][i]);
  return key;
}

/// The cache of a `Fit` for each point: a StrainFit, or whatever else follows from the point's
/// material and BondMoments. The points of a tile that have the same surroundings share one. A fit
/// depends on which bonds are broken and not on when they broke, so a restart has the same bits.
///
/// Threads may work on different tiles at once.
template <typename Fit>
class PointFits
{
public:
  using Span = FitSpan<Fit>;

  /// `make(place in a scalar field, moments)` gives the fit of a point. Only the materials for
  /// which `is_fitted(material)` holds get any, and no span is longer than `longest`.
  template <typename Make, typename IsFitted>
  PointFits(const Summation &summation, const Make &make, const IsFitted &is_fitted, int longest)
      : summation_(summation), damage_(summation.body()),
        tiles_(summation.body().points().tiles().size())
  {
    const Body &body = summation.body();
    const TileMoments sums(summation);
    body.points().for_each_tile([&](const Tile &tile) {
      OfTile &own = tiles_[tile.index];
      std::map<FitKey, const Fit *> known;
      std::pair<int, BondMoments> last{-1, {}};
      const Fit *fit = nullptr;
      sums.for_each_point(
          tile, [&](const Cell &cell, std::uint32_t point, const BondMoments &moments) {
            const int material = body.materials().at(tile.place.first + point);
            if (!is_fitted(material))
              return;
            if (material != last.first || moments.matrix != last.second.matrix ||
                moments.own != last.second.own) {
              last = {material, moments};
              const auto [place, is_new] = known.try_emplace(fit_key(body, material, moments));
              if (is_new)
                place->second = &own.shared.emplace_front(make(tile.place.first + point, moments));
              fit = place->second;
            }
            const auto shift = static_cast<std::uint32_t>(tile.shift_of(body.layout(), cell));
            append({point, shift, 1, material, fit}, longest, own.spans);
          });
      own.spans.shrink_to_fit();
    });
  }

  /// The spans of a tile, in the order of their points.
  const std::vector<Span> &spans(const Tile &tile) const { return tiles_[tile.index].spans; }

  /// Gives each point of a tile that has lost bonds since the last call a fit of its own, which is
  /// `refit(neighbourhood, cell)`.
  template <typename Refit>
  void follow_damage(const Tile &tile, const Refit &refit)
  {
    OfTile &own = tiles_[tile.index];
    const RemovedBonds &removed = summation_.body().removed();
    if (own.spans.empty() || !damage_.take_change(tile))
      return;
    const Neighbourhood neighbourhood = summation_.neighbourhood(tile);
    std::vector<Span> spans;
    auto next = own.spans.begin();
    removed.for_each_damaged_cell(tile, [&](const Cell &cell, int n_lost) {
      const std::uint32_t point = tile.point_at(cell);
      for (; next != own.spans.end() && next->first + next->length <= point; ++next)
        move_points(*next, next->length, next->fit, spans);
      if (next == own.spans.end() || point < next->first)
        return;
      auto known = own.damaged.find(point);
      if (known == own.damaged.end() || known->second.n_lost_bonds != n_lost)
        known =
            own.damaged.insert_or_assign(point, Damaged{n_lost, refit(neighbourhood, cell)}).first;
      move_points(*next, static_cast<int>(point - next->first), next->fit, spans);
      move_points(*next, 1, &known->second.fit, spans);
    });
    for (; next != own.spans.end(); ++next)
      move_points(*next, next->length, next->fit, spans);
    own.spans = std::move(spans);
  }

private:
  struct Damaged
  {
    int n_lost_bonds;
    Fit fit;
  };
  struct OfTile
  {
    std::forward_list<Fit> shared;
    std::map<std::uint32_t, Damaged> damaged;
    std::vector<Span> spans;
  };

  /// Appends a span of one point to a list, or lengthens the last span by it.
  static void append(const Span &point, int longest, std::vector<Span> &spans)
  {
    if (Span *const last = spans.empty() ? nullptr : &spans.back();
        last != nullptr && last->fit == point.fit && last->shift + last->length == point.shift &&
        last->length < longest)
      ++last->length;
    else
      spans.push_back(point);
  }

  /// Cuts the first `count` points off a span, and appends them to a list with the given fit.
  static void move_points(Span &from, int count, const Fit *fit, std::vector<Span> &to)
  {
    if (count > 0)
      to.push_back({from.first, from.shift, count, from.material, fit});
    from.first += count;
    from.shift += count;
    from.length -= count;
  }

  const Summation &summation_;
  DamageWatch damage_;
  std::vector<OfTile> tiles_;
};
} // namespace perideal
