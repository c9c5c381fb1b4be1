#include "solvers/preconditioner/coarsening.h"

#include <perideal/base/errors.h>

#include <cmath>

namespace perideal
{
namespace
{
/// The lower triangular L of a positive definite matrix L Lᵀ.
template <int n>
Square<n> lower_factor(const double *matrix)
{
  Square<n> lower{};
  for (int i = 0; i < n; ++i)
    for (int j = 0; j <= i; ++j) {
      double rest = matrix[n * i + j];
      for (int k = 0; k < j; ++k)
        rest -= lower[n * i + k] * lower[n * j + k];
      if (i == j && !(rest > 0))
        throw RunError(
            "the coarse problem of 'cg' is not positive definite. Try Solver/Type = adr.");
      lower[n * i + j] = i == j ? std::sqrt(rest) : rest / lower[n * j + j];
    }
  return lower;
}

template <int n>
Square<n> inverse_of_lower(const Square<n> &lower)
{
  Square<n> inverse{};
  for (int i = 0; i < n; ++i)
    for (int j = 0; j <= i; ++j) {
      double rest = i == j ? 1 : 0;
      for (int k = j; k < i; ++k)
        rest -= lower[n * i + k] * inverse[n * k + j];
      inverse[n * i + j] = rest / lower[n * i + i];
    }
  return inverse;
}

/// The matrix that takes a rigid motion about one centre to the same motion about a centre that
/// lies `arm` further.
template <int n>
Square<n> shift_of_centre(const Position &arm)
{
  constexpr int dim = n == 3 ? 2 : 3;
  Square<n> shift{};
  for (int mode = 0; mode < n; ++mode) {
    const Rigid column = about(dim, arm, unit_motion(mode));
    for (int i = 0; i < n; ++i)
      shift[n * i + mode] = column[i];
  }
  return shift;
}

/// Calls `action(neighbour, square of the coupling's norm)` for the strong couplings of a node.
template <int n, typename Action>
void for_each_coupling(const BlockMatrix<n> &matrix, std::size_t node, const Action &action)
{
  // Leaving out weaker couplings keeps a stiff inclusion apart from what is around it.
  constexpr double least_coupling = 0.05;
  const auto &row = matrix[node];
  for (std::uint32_t i = 0; i < row.length; ++i)
    if (const double square = std::inner_product(row.block(i), row.block(i + 1), row.block(i), 0.);
        row.columns[i] != node && square > least_coupling * least_coupling)
      action(row.columns[i], square);
}

std::vector<Position> centres_of_clusters(const std::vector<std::uint32_t> &of_node,
                                          std::size_t count, const std::vector<Position> &centres)
{
  std::vector<Position> means(count);
  std::vector<double> sizes(count);
  for (std::size_t node = 0; node < of_node.size(); ++node)
    if (const std::uint32_t cluster = of_node[node]; cluster != Clusters::none)
      means[cluster] = means[cluster] + (1 / ++sizes[cluster]) * (centres[node] - means[cluster]);
  return means;
}
} // namespace

template <int n>
Scaling<n> scale_to_unit_diagonal(BlockMatrix<n> &matrix)
{
  const auto diagonal_matrix = [&](const auto &block_of) {
    return BlockMatrix<n>::build(matrix.size(), matrix.size(), 1, [&](std::size_t node, auto &row) {
      const Square<n> block = block_of(node);
      std::copy(block.begin(), block.end(), row.at(node));
    });
  };
  BlockMatrix<n> transpose = diagonal_matrix([&](std::size_t node) {
    return transposed<n>(lower_factor<n>(matrix.diagonal(node)).data());
  });
  BlockMatrix<n> inverse = diagonal_matrix(
      [&](std::size_t node) { return inverse_of_lower<n>(transposed<n>(transpose[node].values)); });

  for_each_part_of(matrix.size(), [&](std::size_t, std::size_t begin, std::size_t end) {
    for (std::size_t node = begin; node < end; ++node)
      for (std::uint32_t i = 0; i < matrix[node].length; ++i) {
        double *const block = matrix[node].block(i);
        const Square<n> scaled =
            product<n>(product<n>(inverse[node].values, block).data(),
                       transposed<n>(inverse[matrix[node].columns[i]].values).data());
        std::copy(scaled.begin(), scaled.end(), block);
      }
  });
  return {std::move(inverse), std::move(transpose)};
}

template <int n>
Clusters find_clusters(const BlockMatrix<n> &matrix, const std::vector<Position> &centres)
{
  // A node whose neighbours are all free starts a cluster with them.
  std::vector<std::uint32_t> cores(matrix.size(), Clusters::none);
  std::uint32_t count = 0;
  std::vector<std::uint32_t> neighbours;
  const auto is_free = [&](std::uint32_t node) { return cores[node] == Clusters::none; };
  for (std::uint32_t node = 0; node < matrix.size(); ++node) {
    if (!is_free(node))
      continue;
    neighbours.clear();
    for_each_coupling(matrix, node,
                      [&](std::uint32_t other, double) { neighbours.push_back(other); });
    if (neighbours.empty() || !std::all_of(neighbours.begin(), neighbours.end(), is_free))
      continue;
    for (const std::uint32_t other : neighbours)
      cores[other] = count;
    cores[node] = count++;
  }

  // Each of the others joins the cluster to which it has the strongest coupling.
  std::vector<std::uint32_t> of_node = cores;
  for (std::uint32_t node = 0; node < matrix.size(); ++node)
    if (double strongest = 0; is_free(node))
      for_each_coupling(matrix, node, [&](std::uint32_t other, double square) {
        if (!is_free(other) && square > strongest) {
          strongest = square;
          of_node[node] = cores[other];
        }
      });
  std::vector<Position> means = centres_of_clusters(of_node, count, centres);
  return {std::move(of_node), std::move(means)};
}

template <int n>
BlockMatrix<n> smoothed_prolongation(const BlockMatrix<n> &matrix, const Scaling<n> &scaling,
                                     const std::vector<Position> &centres, const Clusters &clusters,
                                     double weight)
{
  const std::size_t n_clusters = clusters.centres.size();
  const BlockMatrix<n> rigid =
      BlockMatrix<n>::build(matrix.size(), n_clusters, 1, [&](std::size_t node, auto &row) {
        if (const std::uint32_t cluster = clusters.of_node[node]; cluster != Clusters::none)
          add_product<n>(scaling.transpose[node].values,
                         shift_of_centre<n>(centres[node] - clusters.centres[cluster]).data(),
                         row.at(cluster));
      });
  BlockMatrix<n> smoothed = matrix.times(rigid, n_clusters, n);
  for_each_part_of(matrix.size(), [&](std::size_t, std::size_t begin, std::size_t end) {
    for (std::size_t node = begin; node < end; ++node)
      for (std::uint32_t i = 0; i < smoothed[node].length; ++i) {
        const bool is_own = smoothed[node].columns[i] == clusters.of_node[node];
        double *const block = smoothed[node].block(i);
        for (int k = 0; k < n * n; ++k)
          block[k] = (is_own ? rigid[node].values[k] : 0) - weight * block[k];
      }
  });
  return smoothed;
}

template Scaling<3> scale_to_unit_diagonal(BlockMatrix<3> &);
template Scaling<6> scale_to_unit_diagonal(BlockMatrix<6> &);
template Clusters find_clusters(const BlockMatrix<3> &, const std::vector<Position> &);
template Clusters find_clusters(const BlockMatrix<6> &, const std::vector<Position> &);
template BlockMatrix<3> smoothed_prolongation(const BlockMatrix<3> &, const Scaling<3> &,
                                              const std::vector<Position> &, const Clusters &,
                                              double);
template BlockMatrix<6> smoothed_prolongation(const BlockMatrix<6> &, const Scaling<6> &,
                                              const std::vector<Position> &, const Clusters &,
                                              double);
} // namespace perideal
