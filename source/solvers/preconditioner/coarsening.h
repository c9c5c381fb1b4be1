#pragma once

#include "solvers/preconditioner/block_matrix.h"
#include "solvers/preconditioner/rigid_modes.h"

// One step of smoothed aggregation (Vaněk, Mandel and Brezina, 1996), for a matrix whose nodes are
// rigid bodies. Each has n = 3 unknowns in 2D and n = 6 in 3D: its motion about its centre.
namespace perideal
{
/// The blocks L⁻¹ and Lᵀ of each node, where L Lᵀ is its block on the diagonal.
template <int n>
struct Scaling
{
  BlockMatrix<n> inverse;
  BlockMatrix<n> transpose;
};

/// Replaces a positive definite matrix A by L⁻¹ A L⁻ᵀ, whose diagonal blocks are the identity.
template <int n>
Scaling<n> scale_to_unit_diagonal(BlockMatrix<n> &matrix);

/// Groups of nodes, each of which becomes one node of the next level.
struct Clusters
{
  /// A node without strong couplings is in no cluster, since the smoother is enough for it.
  static constexpr std::uint32_t none = -1;

  std::vector<std::uint32_t> of_node;
  std::vector<Position> centres;
};

/// Joins the nodes of a scaled matrix with the neighbours to which they have strong couplings.
template <int n>
Clusters find_clusters(const BlockMatrix<n> &matrix, const std::vector<Position> &centres);

/// The prolongation (1 − `weight`·A) Lᵀ T for a scaled matrix A, where T moves each node with its
/// cluster.
template <int n>
BlockMatrix<n> smoothed_prolongation(const BlockMatrix<n> &matrix, const Scaling<n> &scaling,
                                     const std::vector<Position> &centres, const Clusters &clusters,
                                     double weight);
} // namespace perideal
