#pragma once

#include <perideal/base/errors.h>
#include <perideal/base/vector.h>
#include <perideal/simulation/problem.h>

#include <deal.II/lac/la_parallel_vector.h>
#include <deal.II/lac/linear_operator.h>

#include <cstdint>
#include <memory>
#include <vector>

namespace perideal
{
/// A peridynamic body for use in a deal.II program.
///
/// The force density on its points is f = A u, with A = Â + Dᵉ + Dᶠ. The operators below follow the
/// bonds as they break, and keep the body alive. They know nothing of constraints and loads. Copies
/// of a Solid share one body.
///
/// With several ranks, all must make each call that takes a vector or concerns the whole body.
class Solid
{
public:
  using Operator = dealii::LinearOperator<Vector>;

  /// Throws an InputError that names the member at fault as a deck would. The host starts MPI, if
  /// it uses any, and limits the threads.
  explicit Solid(const Problem &problem, MPI_Comm communicator = MPI_COMM_SELF);

  std::int64_t n_points() const;
  /// Each pair of points counts once, pre-cut bonds too.
  std::int64_t n_bonds() const;

  /// The points of this rank. With n of them, component a of point i is a vector's
  /// `local_element(a * n + i)`.
  std::vector<Position> positions() const;

  /// Gives a vector the size and layout of a displacement.
  void initialize_vector(Vector &vector) const;

  /// K = −A, which is symmetric and positive semi-definite. Under finite kinematics it is the
  /// tangent at rest. The three parts below sum to −K of a bond-based body; a state-based one adds
  /// its dilatation.
  Operator stiffness() const;
  /// Â: the stencil of a whole family, as if there were no surface and no crack.
  Operator toeplitz_part() const;
  /// Dᵉ: a block on each point whose family the surface cuts, and what the correction `folded` or
  /// `energy` adds to the intact bonds.
  Operator surface_part() const;
  /// Dᶠ: takes the broken bonds, and those across gaps, back out.
  Operator fracture_part() const;

  /// Breaks the bonds that `displacement` takes to their critical stretch, and returns their
  /// number.
  std::int64_t break_bonds(const Vector &displacement);

  /// Of each point of this rank, from 0 to 1.
  std::vector<double> damage() const;

  /// The time step that a deck's `auto` would take.
  double stable_time_step() const;

private:
  friend class VelocityVerlet;
  struct Parts;
  std::shared_ptr<Parts> parts_;
};
} // namespace perideal
