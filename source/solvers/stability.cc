#include "solvers/stability.h"

#include "base/hash.h"
#include "base/text.h"
#include "kernels/updates.h"

#include <perideal/base/errors.h>

namespace perideal
{
namespace
{
/// No eigenvalue of K exceeds twice the stencil's total, whatever the body's shape and cracks.
double eigenvalue_bound(const Body &body)
{
  return 2 * body.family().total() / *body.material().density;
}

/// The largest eigenvalue of a symmetric tridiagonal matrix, if it lies in [0, 2], by bisection.
double largest_eigenvalue(const std::vector<double> &diagonal, const std::vector<double> &before)
{
  const auto exceeds_all = [&](double shift) {
    double pivot = 1;
    for (std::size_t i = 0; i < diagonal.size() && pivot > 0; ++i)
      pivot = shift - diagonal[i] - before[i] * before[i] / pivot;
    return pivot > 0;
  };
  double low = 0;
  double high = 2;
  for (int halving = 0; halving < 50; ++halving)
    (exceeds_all((low + high) / 2) ? high : low) = (low + high) / 2;
  return low;
}

/// Lanczos's recurrence for K/ρ, scaled to eigenvalues of at most 1. deal.II's own estimate sums in
/// an order that depends on the ranks, and the time step must not.
class Lanczos
{
public:
  explicit Lanczos(const System &system)
      : system_(system), points_(system.body->points()), dim_(points_.dim()),
        current_(system.body->fields().make(dim_)), other_(system.body->fields().make(dim_))
  {
    length_ = std::sqrt(points_.sum(1, [&](const Tile &tile, double *square) {
      const auto q = on_tile(current_, tile, dim_);
      tile.for_each_point([&](const Cell &cell, std::uint32_t point) {
        for (int a = 0; a < dim_; ++a)
          q[a][point] = scrambled_fraction(3 * cells_of(points_.grid()).index(cell) + a) - 0.5;
      });
      system.constraints->set_to_zero(tile, q);
      for (int a = 0; a < dim_; ++a)
        *square += dot_product(tile.size(), q[a], q[a]);
    })[0]);
  }

  /// Whether all of the space has been searched.
  bool exhausted() const { return !(length_ > 1e-10); }

  /// The vectors are kept without normalizing them.
  void iterate()
  {
    const double scale =
        -1 / (eigenvalue_bound(*system_.body) * *system_.body->material().density * length_);
    const double back = diagonal_.empty() ? 0 : length_ / other_length_;
    TileSums product(points_, 1);
    system_.force->apply(*current_, [&](const Tile &tile, const TileValues<double> &force) {
      system_.constraints->set_to_zero(tile, force);
      for (int a = 0; a < dim_; ++a) {
        double *const next = on_tile(other_, tile, dim_)[a];
        for (std::size_t i = 0; i < tile.size(); ++i)
          next[i] = scale * force[a][i] - back * next[i];
        *product.of(tile) += dot_product(tile.size(), next, on_tile(current_, tile, dim_)[a]);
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
        *sum += dot_product(tile.size(), next, next);
      }
    })[0];
    std::swap(current_, other_);
    other_length_ = std::exchange(length_, std::sqrt(square));
  }

  double estimate() const { return largest_eigenvalue(diagonal_, before_); }

private:
  const System &system_;
  const PointSet &points_;
  int dim_;
  Field current_;
  Field other_;
  double length_ = 0;
  double other_length_ = 0;
  std::vector<double> diagonal_;
  std::vector<double> before_;
};

double safe_time_step(const Body &body)
{
  return 2 / std::sqrt(eigenvalue_bound(body));
}
} // namespace

double stability_limit(const System &system, double tolerance)
{
  // At the edge of a dense spectrum the error after n iterations is about 1/n².
  const auto iterations = static_cast<int>(1.5 / std::sqrt(tolerance));
  Lanczos lanczos(system);
  int done = 0;
  for (; done < iterations && !lanczos.exhausted(); ++done)
    lanczos.iterate();
  const double estimate = done > 0 ? lanczos.estimate() : 0;
  // A body with no free bond has no limit; its loads and grips still need steps.
  return safe_time_step(*system.body) / std::sqrt(estimate > 1e-12 ? estimate : 1);
}

double choose_time_step(const System &system, const std::optional<double> &wanted)
{
  const double safe = safe_time_step(*system.body);
  if (wanted && *wanted <= safe)
    return *wanted;
  double limit = stability_limit(system, 2.5e-3);
  if (!wanted) {
    // Coarse levels keep the operators' different rounding out of the choice.
    constexpr double share_of_limit = 0.8;
    constexpr double levels = 128;
    return safe * std::floor(levels * share_of_limit * limit / safe) / levels;
  }
  if (*wanted > 0.97 * limit && *wanted <= limit)
    limit = stability_limit(system, 2.5e-5);
  if (*wanted > limit)
    throw InputError("Solver/Time step",
                     concat(*wanted, " is unstable: the stability limit is ", rounded(limit, 4),
                            ". Use a shorter step, or 'auto'."));
  return *wanted;
}
} // namespace perideal
