#pragma once

#include <perideal/coupling/transfer.h>

namespace perideal
{
/// Finds the equilibrium of a peridynamic patch inside a finite element body.
///
/// The mesh has a hole, and the patch covers it with an overlap. The patch's outer layer, the rim,
/// takes its displacement from the mesh, and the border of the hole takes its own from the patch.
/// Solving the two in turn is Schwarz's iteration; GMRES accelerates it.
///
/// The rim is given as one of the patch's constraints, whose prescribed values are ignored. It must
/// be as deep as the points that feel the patch's surface: one horizon, one more with a surface
/// correction, and one more for the state-based model. The two bodies should have the same elastic
/// constants.
template <int dim>
class SchwarzCoupling
{
public:
  /// A function that solves the host's finite element problem. It gets a vector with the Dirichlet
  /// values on the border of the hole, and must set all other degrees of freedom. The problem must
  /// be linear, and be solved far more accurately than the tolerance of solve().
  using MeshSolver = std::function<void(Vector &)>;

  /// `rim` names a constraint of the patch. `border` holds the degrees of freedom on the border of
  /// the hole; any that other ranks own are ignored. Throws std::invalid_argument unless the rim
  /// lies inside the mesh, and the border inside the patch but outside its rim.
  SchwarzCoupling(Solid patch, const std::string &rim, const dealii::DoFHandler<dim> &dof_handler,
                  const dealii::IndexSet &border, const dealii::Mapping<dim> *mapping = nullptr);

  struct Solution
  {
    Vector on_mesh;
    Vector on_points;
    /// The number of Schwarz iterations, each of which solves both bodies once.
    unsigned int iterations = 0;
  };

  /// Solves the coupled problem, with the patch's bonds as they are now, and with its loads,
  /// constraints and temperature at the time `t`. Throws a RunError if it does not converge.
  Solution solve(const MeshSolver &solve_mesh, double t = 1, double tolerance = 1e-8);

private:
  Solid patch_;
  Transfer<dim> transfer_;
  /// The local indices of the rim in a vector on the points, and of the border in one on the mesh.
  std::vector<unsigned int> rim_;
  std::vector<unsigned int> border_;
};
} // namespace perideal
