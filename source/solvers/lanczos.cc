#include "solvers/lanczos.h"

#include "base/hash.h"
#include "solvers/tridiagonal.h"

namespace perideal
{
namespace
{
/// The recurrence for M⁻¹K over a scale, in the inner product of M.
class Lanczos
{
public:
  Lanczos(const System &system, const Masses &masses, double scale)
      : system_(system), masses_(masses), scale_(scale), points_(system.body->points()),
        dim_(points_.dim()), current_(system.body->fields().make(dim_)),
        other_(system.body->fields().make(dim_))
  {
    length_ = std::sqrt(points_.sum(1, [&](const Tile &tile, double *square) {
      const auto q = on_tile(current_, tile, dim_);
      tile.for_each_point([&](const Cell &cell, std::uint32_t point) {
        for (int a = 0; a < dim_; ++a)
          q[a][point] = scrambled_fraction(3 * cells_of(points_.grid()).index(cell) + a) - 0.5;
      });
      system.constraints->set_to_zero(tile, q);
      for (int a = 0; a < dim_; ++a)
        *square += masses_.inner_product(tile, q[a], q[a]);
    })[0]);
  }

  /// Whether all of the space has been searched.
  bool exhausted() const { return !(length_ > (diagonal_.empty() ? 0 : 1e-10)); }

  /// The vectors are kept without normalizing them.
  void iterate()
  {
    const double scale = -masses_.common() / (scale_ * length_);
    const double back = diagonal_.empty() ? 0 : length_ / other_length_;
    TileSums product(points_, 1);
    system_.force->apply(
        *current_, Forces::linear, [&](const Tile &tile, const TileValues<double> &force) {
          system_.constraints->set_to_zero(tile, force);
          const double *const scales = masses_.scales(tile);
          for (int a = 0; a < dim_; ++a) {
            double *const next = on_tile(other_, tile, dim_)[a];
            for (std::size_t i = 0; i < tile.size(); ++i)
              next[i] = scale * (scales != nullptr ? scales[i] : 1) * force[a][i] - back * next[i];
            *product.of(tile) +=
                masses_.inner_product(tile, next, on_tile(current_, tile, dim_)[a]);
          }
        });
    before_.push_back(diagonal_.empty() ? 0 : length_);
    diagonal_.push_back(product.totals()[0] / length_);

    const double along = diagonal_.back() / length_;
    const double square = points_.sum(1, [&](const Tile &tile, double *sum) {
      for (int a = 0; a < dim_; ++a) {
        double *const next = on_tile(other_, tile, dim_)[a];
        const double *const q = on_tile(current_, tile, dim_)[a];
        for (std::size_t i = 0; i < tile.size(); ++i)
          next[i] -= along * q[i];
        *sum += masses_.inner_product(tile, next, next);
      }
    })[0];
    std::swap(current_, other_);
    other_length_ = std::exchange(length_, std::sqrt(square));
  }

  double estimate() const { return top_eigenvalue(diagonal_, before_); }

private:
  const System &system_;
  const Masses &masses_;
  double scale_;
  const PointSet &points_;
  int dim_;
  Field current_;
  Field other_;
  double length_ = 0;
  double other_length_ = 0;
  std::vector<double> diagonal_;
  std::vector<double> before_;
};

} // namespace

double largest_eigenvalue(const System &system, const Masses &masses, double scale,
                          double tolerance)
{
  // At the edge of a dense spectrum the error after n iterations is about 1/n².
  const auto iterations = static_cast<int>(1.5 / std::sqrt(tolerance));
  Lanczos lanczos(system, masses, scale);
  for (int done = 0; done < iterations && !lanczos.exhausted(); ++done)
    lanczos.iterate();
  return lanczos.estimate() > 1e-12 ? scale * lanczos.estimate() : 0;
}
} // namespace perideal
