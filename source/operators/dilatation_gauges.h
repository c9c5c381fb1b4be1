#pragma once

#include "model/strain_fit.h"
#include "operators/summation.h"

namespace perideal
{
/// The Dilatation of every point of a state-based body, kept up to date as its bonds break. It
/// depends on which bonds are broken and not on when they broke, so a restart has the same bits.
class DilatationGauges
{
public:
  explicit DilatationGauges(const Summation &summation);

  /// Follows the bonds that have broken since the last call. All ranks must call it.
  void refresh();

  /// a, with its halo.
  const Vector &gauges() const { return *gauges_; }
  const double *moduli(const Tile &tile) const { return &moduli_[tile.place.first]; }
  TileValues<const double> own_gradients(const Tile &tile) const
  {
    return {own_gradients_.data(), tile, body_.dim()};
  }

  /// Whether a is a multiple of the identity at all points within reach of a tile.
  bool is_isotropic(const Tile &tile) const { return kinds_[tile.index].isotropic; }
  /// Whether no point within reach of a tile has a broken bond.
  bool is_undamaged(const Tile &tile) const { return kinds_[tile.index].undamaged; }

private:
  struct Kind
  {
    bool isotropic = true;
    bool undamaged = true;
  };

  void store(const Tile &tile, std::uint32_t point, const Dilatation &dilatation);
  void refresh(const Tile &tile);
  void classify_tiles();

  const Summation &summation_;
  const Body &body_;
  Field gauges_;
  std::vector<double> moduli_;
  std::vector<double> own_gradients_;
  /// The number of each point's bonds that were broken at its last refresh.
  Field broken_;
  /// The same for each tile.
  std::vector<std::int64_t> broken_ends_;
  std::vector<Kind> kinds_;
  bool classified_ = false;
};
} // namespace perideal
