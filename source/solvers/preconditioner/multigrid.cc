#include "solvers/preconditioner/multigrid.h"

#include "base/hash.h"
#include "solvers/preconditioner/coarsening.h"
#include "solvers/tridiagonal.h"

namespace perideal
{
namespace
{
double dot(const std::vector<Triple> &a, const std::vector<Triple> &b)
{
  std::array<double, 3> sums{};
  for (std::size_t i = 0; i < a.size(); ++i)
    for (int k = 0; k < 3; ++k)
      sums[k] += a[i][k] * b[i][k];
  return sums[0] + sums[1] + sums[2];
}

/// The largest eigenvalue of 1 + `couplings` by Lanczos's method. It is a few percent too small.
double top_of_spectrum(const TripleMatrix &couplings)
{
  constexpr int iterations = 10;
  std::vector<Triple> current(couplings.size());
  std::vector<Triple> other(couplings.size());
  for (std::size_t i = 0; i < current.size(); ++i)
    for (std::size_t k = 0; k < 3; ++k)
      current[i][k] = scrambled_fraction(3 * i + k) - 0.5;

  const auto multiply = [&](double length, double back) {
    couplings.multiply(other, {1 / length, current.data()}, {-back, other.data()});
    return dot(other, current);
  };
  const auto subtract = [&](double along) {
    for (std::size_t i = 0; i < other.size(); ++i)
      for (int k = 0; k < 3; ++k)
        other[i][k] -= along * current[i][k];
    std::swap(current, other);
    return dot(current, current);
  };
  return lanczos_estimate(iterations, std::sqrt(dot(current, current)), multiply, subtract, 1);
}
} // namespace

Multigrid::Multigrid(int dim, std::vector<BlockRows> rows, const std::vector<Position> &centres)
{
  if (dim == 2)
    add_levels(BlockMatrix<3>(std::move(rows)), centres);
  else
    add_levels(BlockMatrix<6>(std::move(rows)), centres);
}

bool Multigrid::is_small(int dim, std::size_t rows)
{
  // The limit is lower in 3D, where the factors fill in far more.
  return rows * n_rigid_modes(dim) <= (dim == 2 ? 10000 : 2000);
}

template <int n>
void Multigrid::add_levels(BlockMatrix<n> matrix, std::vector<Position> centres)
{
  while (!is_small(n == 3 ? 2 : 3, matrix.size())) {
    const Scaling<n> scaling = scale_to_unit_diagonal(matrix);
    Level &level = levels_.emplace_back();
    level.scale = TripleMatrix(scaling.inverse);
    level.unscale = TripleMatrix(scaling.inverse.transpose(matrix.size()));
    level.couplings = TripleMatrix(matrix, TripleMatrix::Diagonal::left_out);
    level.right.resize(level.couplings.size());
    level.solution.resize(level.couplings.size());

    // Chebyshev's polynomial of degree 2 damps the errors from a tenth of `top` up to it.
    const double estimate = top_of_spectrum(level.couplings);
    const double top = 1.1 * estimate;
    const double middle = 0.55 * top;
    const double radius = 0.45 * top;
    level.coupled = -2 / (2 * middle * middle - radius * radius);
    level.own = (1 - 2 * middle) * level.coupled;

    Clusters clusters = find_clusters(matrix, centres);
    const std::size_t size = clusters.centres.size();
    if (size == 0)
      return;
    const BlockMatrix<n> prolongation =
        smoothed_prolongation(matrix, scaling, centres, clusters, 4 / (3 * estimate));
    const BlockMatrix<n> restriction = prolongation.transpose(size);
    level.prolongation = TripleMatrix(prolongation);
    level.restriction = TripleMatrix(restriction);
    level.next.resize(level.restriction.size());
    matrix = restriction.times(matrix.times(prolongation, size, 2 * n), size, 5 * n);
    centres = std::move(clusters.centres);
  }
  factor_.emplace(joined(matrix.parts()), n);
}

void Multigrid::Level::find_residual(std::vector<Triple> &residual) const
{
  couplings.multiply(residual, {-1, solution.data()}, {-1, solution.data()}, {1, right.data()});
}

void Multigrid::Level::descend(std::vector<Triple> &x) const
{
  scale.multiply(right, {1, x.data()});
  couplings.multiply(solution, {coupled, right.data()}, {own, right.data()});
  if (!next.empty()) {
    find_residual(x);
    restriction.multiply(next, {1, x.data()});
  }
}

void Multigrid::Level::ascend(std::vector<Triple> &x) const
{
  if (!next.empty())
    prolongation.multiply(solution, {1, next.data()}, {1, solution.data()});
  find_residual(x);
  couplings.multiply(solution, {coupled, x.data()}, {own, x.data()}, {1, solution.data()});
  unscale.multiply(x, {1, solution.data()});
}

void Multigrid::solve(std::vector<Triple> &x) const
{
  const auto vector_at = [&](std::size_t depth) -> std::vector<Triple> & {
    return depth == 0 ? x : levels_[depth - 1].next;
  };
  for (std::size_t depth = 0; depth < levels_.size(); ++depth)
    levels_[depth].descend(vector_at(depth));
  if (factor_)
    factor_->solve(vector_at(levels_.size()));
  for (std::size_t depth = levels_.size(); depth-- > 0;)
    levels_[depth].ascend(vector_at(depth));
}
} // namespace perideal
