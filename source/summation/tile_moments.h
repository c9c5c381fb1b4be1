#pragma once

#include "model/strain_fit.h"
#include "summation/summation.h"

namespace perideal
{
/// The sums of model/strain_fit.h for whole tiles, by convolution.
class TileMoments
{
public:
  explicit TileMoments(const Summation &summation);

  /// What a point's bonds sum to, whatever the displacement.
  struct Moments
  {
    /// The matrix M of the fit.
    MandelMatrix matrix;
    /// Σ κ n_a B for each axis: what the point's own displacement takes from S.
    std::array<Mandel, 3> own;
  };

  /// Calls `action(cell, point, moments)` for the points of a tile.
  void for_each_point(
      const Tile &tile,
      const std::function<void(const Cell &, std::uint32_t, const Moments &)> &action) const;

  /// The strain of each point of a tile, less its free strain.
  std::vector<Mandel> strains(const Tile &tile, const double *u) const;

private:
  struct Workspace
  {
    Window body;
    Window matrices;
    Window own;
  };

  const Summation &summation_;
  const Body &body_;
  std::unique_ptr<PreparedSum> matrices_;
  std::unique_ptr<PreparedSum> own_;
  std::unique_ptr<PreparedSum> extensions_;
  mutable Pool<Workspace> workspaces_;
};

/// Σ κ B (n·u_q): S but for the point's own displacement.
std::unique_ptr<PreparedSum> prepare_extension_sum(const Summation &summation);

/// Σ κ r n x_q, for a scalar x.
std::unique_ptr<PreparedSum> prepare_push_sum(const Summation &summation);

/// The first components of a window at one cell.
Mandel mandel_at(const WindowLayout &layout, const double *cell);
} // namespace perideal
