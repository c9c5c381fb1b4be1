#include "solvers/lanczos.h"

#include "base/hash.h"
#include "solvers/tridiagonal.h"

namespace perideal
{
double largest_eigenvalue(const System &system, const Masses &masses, double scale,
                          double tolerance)
{
  // The map is M⁻¹K over the scale, and the inner product is that of M.
  const PointSet &points = system.body->points();
  const int dim = points.dim();
  Field current = system.body->fields().make(dim);
  Field other = system.body->fields().make(dim);
  const double first_square = points.sum(1, [&](const Tile &tile, double *square) {
    const auto q = on_tile(current, tile, dim);
    tile.for_each_point([&](const Cell &cell, std::uint32_t point) {
      for (int a = 0; a < dim; ++a)
        q[a][point] = scrambled_fraction(3 * cells_of(points.grid()).index(cell) + a) - 0.5;
    });
    system.constraints->set_to_zero(tile, q);
    for (int a = 0; a < dim; ++a)
      *square += masses.inner_product(tile, q[a], q[a]);
  })[0];

  const auto multiply = [&](double length, double back) {
    const double factor = -masses.common() / (scale * length);
    TileSums product(points, 1);
    system.force->apply(
        *current, Forces::linear, [&](const Tile &tile, const TileValues<double> &force) {
          system.constraints->set_to_zero(tile, force);
          const double *const scales = masses.scales(tile);
          for (int a = 0; a < dim; ++a) {
            double *const next = on_tile(other, tile, dim)[a];
            for (std::size_t i = 0; i < tile.size(); ++i)
              next[i] = factor * (scales != nullptr ? scales[i] : 1) * force[a][i] - back * next[i];
            *product.of(tile) += masses.inner_product(tile, next, on_tile(current, tile, dim)[a]);
          }
        });
    return product.totals()[0];
  };
  const auto subtract = [&](double along) {
    std::swap(current, other);
    return points.sum(1, [&](const Tile &tile, double *square) {
      for (int a = 0; a < dim; ++a) {
        double *const next = on_tile(current, tile, dim)[a];
        const double *const q = on_tile(other, tile, dim)[a];
        for (std::size_t i = 0; i < tile.size(); ++i)
          next[i] -= along * q[i];
        *square += masses.inner_product(tile, next, next);
      }
    })[0];
  };

  // At the edge of a dense spectrum the error after n iterations is about 1/n².
  const auto iterations = static_cast<int>(1.5 / std::sqrt(tolerance));
  const double estimate = lanczos_estimate(iterations, std::sqrt(first_square), multiply, subtract);
  return estimate > 1e-12 ? scale * estimate : 0;
}
} // namespace perideal
