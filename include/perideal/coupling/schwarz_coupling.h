#pragma once

#include <perideal/coupling/transfer.h>

namespace perideal
{
/// The equilibrium of a peridynamic patch inside a finite element body.
///
/// The mesh has a hole, and the patch covers it with an overlap. The rim of the patch takes its
/// displacement from the mesh, and the border of the hole from the patch. Solving the two in turn
/// is Schwarz's iteration; GMRES accelerates it.
///
/// The rim is one of the patch's constraints, whose own values do not count. It must be as deep as
/// the points that feel the patch's surface: one horizon, one more with a surface correction, and
/// one more for the state-based model. The two bodies should have the same elastic constants.
template <int dim>
class SchwarzCoupling
{
public:
  /// Solves the host's finite element problem. It gets a field that has values in the degrees of
  /// freedom of the border, and must set all others. It must be linear, and far more exact than the
  /// tolerance of solve().
  using MeshSolver = std::function<void(Vector &)>;

  /// `border` holds the degrees of freedom on the border of the hole; those of other ranks do no
  /// harm. Throws std::invalid_argument if the two do not overlap as they must.
  SchwarzCoupling(Solid patch, const std::string &rim, const dealii::DoFHandler<dim> &dof_handler,
                  const dealii::IndexSet &border, const dealii::Mapping<dim> *mapping = nullptr);

  struct Solution
  {
    Vector on_mesh;
    Vector on_points;
    /// Each has solved both bodies once.
    unsigned int iterations = 0;
  };

  /// With the patch's bonds as they are, and its own loads, constraints and temperature at the time
  /// `t`. Throws a RunError if it does not converge.
  Solution solve(const MeshSolver &solve_mesh, double t = 1, double tolerance = 1e-8);

private:
  Solid patch_;
  Transfer<dim> transfer_;
  /// By their places on this rank.
  std::vector<unsigned int> rim_;
  std::vector<unsigned int> border_;
};
} // namespace perideal
