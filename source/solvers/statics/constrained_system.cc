#include "solvers/statics/constrained_system.h"

#include "kernels/updates.h"
#include "solvers/preconditioner/coarse_matrix.h"

namespace perideal
{
ConstrainedSystem::ConstrainedSystem(const System &system)
    : system_(system), points_(system.body->points()), dim_(points_.dim()),
      forces_(system.force->degree() == Degree::nonlinear ? Forces::linear : Forces::whole),
      scratch_(system.body->fields().make(dim_))
{
}

void ConstrainedSystem::vmult(Vector &f, const Vector &u) const
{
  points_.for_each_tile(
      [&](const Tile &tile) {
        for (int a = 0; a < dim_; ++a)
          std::copy_n(on_tile(u, tile, dim_)[a], tile.size(), on_tile(scratch_, tile, dim_)[a]);
        system_.constraints->set_to_zero(tile, on_tile(scratch_, tile, dim_));
      },
      Order::backward);
  multiply(f, u, *scratch_);
}

void ConstrainedSystem::vmult(TiledVector &f, const TiledVector &u) const
{
  // The held components of a search direction are zero. Ranks need not agree on this, since
  // either way they send the same messages.
  bool moves_held = false;
  for (const Tile &tile : points_.tiles())
    system_.constraints->for_each(tile,
                                  [&, own = on_tile(u.field(), tile, dim_)](const auto &held) {
                                    moves_held = moves_held || own[held.component][held.point] != 0;
                                  });
  if (moves_held)
    vmult(f.field(), u.field());
  else
    multiply(f.field(), u.field(), u.field());
}

void ConstrainedSystem::multiply(Vector &f, const Vector &u, const Vector &free) const
{
  system_.force->apply(
      free, Forces::linear, [&](const Tile &tile, const TileValues<double> &force) {
        system_.constraints->for_each(tile, [&](const Constraints::Held &held) {
          force[held.component][held.point] =
              -held_stiffness(*system_.body) * on_tile(u, tile, dim_)[held.component][held.point];
        });
        for (int a = 0; a < dim_; ++a)
          copy_scaled(tile.size(), -1, force[a], values(f) + tile.offset(dim_, a));
      });
}

void ConstrainedSystem::set_right_side(Vector &right, const Vector &u) const
{
  std::fill_n(values(*scratch_), dim_ * points_.n_owned_points(), 0.);
  points_.for_each_tile([&](const Tile &tile) {
    system_.constraints->for_each(tile, [&](const Constraints::Held &held) {
      on_tile(scratch_, tile, dim_)[held.component][held.point] =
          on_tile(u, tile, dim_)[held.component][held.point];
    });
  });
  system_.force->apply(*scratch_, forces_, [&](const Tile &tile, const TileValues<double> &force) {
    system_.loads->add_to(tile, force);
    system_.constraints->for_each(tile, [&](const Constraints::Held &held) {
      force[held.component][held.point] =
          held_stiffness(*system_.body) * on_tile(scratch_, tile, dim_)[held.component][held.point];
    });
    for (int a = 0; a < dim_; ++a)
      std::copy_n(force[a], tile.size(), values(right) + tile.offset(dim_, a));
  });
}

double ConstrainedSystem::residual(const Vector &u) const
{
  copy_owned(u, *scratch_);
  TileSums square(points_, 1);
  system_.force->apply(*scratch_, Forces::whole,
                       [&](const Tile &tile, const TileValues<double> &force) {
                         system_.loads->add_to(tile, force);
                         system_.constraints->set_to_zero(tile, force);
                         for (int a = 0; a < dim_; ++a)
                           *square.of(tile) += dot_product(tile.size(), force[a], force[a]);
                       });
  return std::sqrt(square.totals()[0]);
}
} // namespace perideal
