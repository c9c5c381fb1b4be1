#pragma once

#include <perideal/base/errors.h>
#include <perideal/base/vector.h>
#include <perideal/physics/problem.h>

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
/// bonds as they break, and keep the body alive. Copies
/// of a Solid share one body.
///
/// With several ranks, all must make each call that takes a vector or concerns the whole body.
class Solid
{
public:
  /// Throws an InputError that names the member at fault as a deck would. The host starts MPI, if
  /// it uses any, and limits the threads.
  explicit Solid(const Problem &problem, MPI_Comm communicator = MPI_COMM_SELF);

  const Grid &grid() const;
  /// The volume of a cell, with the thickness of a 2D body.
  double point_volume() const;
  std::int64_t n_points() const;
  /// The number of bonds. Each pair of points counts once, pre-cut bonds too.
  std::int64_t n_bonds() const;

  /// The points of this rank. With n of them, component a of point i is a vector's
  /// `local_element(a * n + i)`.
  std::vector<Position> positions() const;

  /// Gives a vector the size and layout of a displacement, or of a field with other `components`.
  void initialize_vector(Vector &vector) const;
  void initialize_vector(Vector &vector, int components) const;

  /// The densities, on the diagonal: `mass()` ü + `stiffness()` u = b. Like K it is per volume, and
  /// point_volume() turns both into totals. Throws an InputError if a material has no density.
  LinearOperator mass() const;

  /// K = −A, which is symmetric and positive semi-definite. Under finite kinematics it is the
  /// tangent at rest, and contact has no part in it. The three parts below sum to −K of a
  /// bond-based body; a state-based one adds its dilatation.
  LinearOperator stiffness() const;
  /// Â: the stencil of a whole family, as if there were no surface and no crack.
  LinearOperator toeplitz_part() const;
  /// Dᵉ: a block on each point whose family the surface cuts, and what the correction `folded` or
  /// `energy` adds to the intact bonds.
  LinearOperator surface_part() const;
  /// Dᶠ: takes back out the broken bonds, those across gaps, and what softened ones have lost.
  LinearOperator fracture_part() const;

  /// K with the problem's constraints eliminated symmetrically: a held component keeps only a
  /// diagonal entry. The solution of `constrained_stiffness()` u = `right_hand_side()` is the
  /// equilibrium.
  LinearOperator constrained_stiffness() const;

  /// Takes the loads, the constraints and the temperature to the time `t`, and returns what they
  /// put on the right. The temperature is evaluated again only if `t` has changed.
  Vector right_hand_side(double t = 1);

  /// An approximate inverse of constrained_stiffness(), symmetric and positive definite, for the
  /// bonds as they are now. A new one pays after some hundred have broken.
  LinearOperator preconditioner() const;

  /// An entry of K, by the global indices of a vector.
  struct Entry
  {
    dealii::types::global_dof_index row;
    dealii::types::global_dof_index column;
    double value;
  };

  /// The entries in this rank's rows of K that are not zero. It takes hundreds of products, and
  /// more memory than all else, so it is for small problems.
  std::vector<Entry> stiffness_entries() const;

  /// Softens and breaks the bonds as far as `displacement` strains them, for good. Returns the
  /// number of bonds that broke or lost more than 0.1% of the stiffness that they had left.
  std::int64_t break_bonds(const Vector &displacement);
  /// Does the same as if the displacement were scaled down, until the worst bond is overloaded by
  /// only `share`; by at least 3% if bonds soften. Under slow loading, solve and call this in turn
  /// until it returns 0.
  std::int64_t break_worst_bonds(const Vector &displacement, double share = 1e-3);

  /// The damage of each point of this rank, from 0 to 1.
  std::vector<double> damage() const;

  /// The place of each point's material in the problem's list.
  std::vector<int> materials() const;

  /// The stress at each point of this rank: xx, yy, zz, xy, xz and yz, good to seven digits.
  std::vector<std::array<double, 6>> stress(const Vector &displacement) const;

  /// @name Heat conduction
  /// `heat_capacity()` Ṫ + `conduction()` T is the power per volume that enters the points from
  /// outside. The vectors have one component. Each function throws an InputError unless the
  /// materials have a conductivity.
  /// @{
  /// The conduction matrix of the insulated body, which is symmetric and positive semi-definite. It
  /// follows the bonds as they soften and break.
  LinearOperator conduction() const;
  /// The density times the specific heat, on the diagonal.
  LinearOperator heat_capacity() const;
  /// The temperature of each point of this rank. It starts as the initial one, and
  /// right_hand_side() conducts heat up to its time, under the problem's `heating`.
  std::vector<double> temperature() const;
  /// @}

  /// The time step that a deck's `auto` would take.
  double stable_time_step() const;

private:
  friend struct SolidAccess;
  struct Parts;
  explicit Solid(std::shared_ptr<Parts> parts) : parts_(std::move(parts)) {}

  std::shared_ptr<Parts> parts_;
};

/// Makes `name` a choice for `Solver/Operator`. `make` gets the body with the operator that `auto`
/// would choose, and returns a K to use in its place. Throws std::invalid_argument if the name is
/// taken.
void register_operator(const std::string &name, std::function<LinearOperator(const Solid &)> make);
} // namespace perideal
