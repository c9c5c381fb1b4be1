#include <perideal/coupling/schwarz_coupling.h>

#include "base/text.h"
#include "library/solid_parts.h"
#include "solvers/preconditioner/preconditioner.h"
#include "solvers/statics/constrained_system.h"

#include <deal.II/lac/precondition.h>
#include <deal.II/lac/solver_cg.h>
#include <deal.II/lac/solver_gmres.h>

namespace perideal
{
namespace
{
/// The local indices, in a displacement vector, of the components that the named constraint holds.
std::vector<unsigned int> places_held_by(const System &system, const std::string &name)
{
  std::vector<std::string> names;
  for (std::size_t i = 0; i < system.constraints->size(); ++i)
    names.push_back(system.constraints->name(i));
  if (std::find(names.begin(), names.end(), name) == names.end())
    throw std::invalid_argument("perideal: the patch has no constraint '" + name +
                                "' to be its rim. " + suggestion(name, names));

  std::vector<unsigned int> places;
  for (const Tile &tile : system.body->points().tiles())
    system.constraints->for_each(tile, [&](const Constraints::Held &held) {
      if (names[held.constraint] == name)
        places.push_back(tile.offset(system.body->dim(), held.component) + held.point);
    });
  return places;
}

void copy_at(const std::vector<unsigned int> &places, const Vector &from, Vector &to)
{
  for (const unsigned int place : places)
    to.local_element(place) = from.local_element(place);
}

Vector in_range_of(const LinearOperator &map)
{
  Vector vector;
  map.reinit_range_vector(vector, false);
  return vector;
}

Vector image_of(const LinearOperator &map, const Vector &x)
{
  Vector image = in_range_of(map);
  map.vmult(image, x);
  return image;
}
} // namespace

template <int dim>
SchwarzCoupling<dim>::SchwarzCoupling(Solid patch, const std::string &rim,
                                      const dealii::DoFHandler<dim> &dof_handler,
                                      const dealii::IndexSet &border,
                                      const dealii::Mapping<dim> *mapping)
    : patch_(std::move(patch)), transfer_(patch_, dof_handler, mapping),
      rim_(places_held_by(SolidAccess::system(patch_), rim))
{
  const Communicator &communicator = SolidAccess::system(patch_).body->communicator();
  const auto require = [&](bool holds, const char *what) {
    if (communicator.any(!holds))
      throw std::invalid_argument(concat("perideal: ", what, "."));
  };
  require(dof_handler.get_fe_collection().n_components() == dim,
          "the element must have a component for each axis");
  require(border.size() == dof_handler.n_dofs() && communicator.any(border.n_elements() > 0),
          "the border must be some of the DoFHandler's degrees of freedom");

  const dealii::IndexSet &owned = dof_handler.locally_owned_dofs();
  const dealii::IndexSet own_border = border & owned;
  for (const auto dof : own_border)
    border_.push_back(owned.index_within_set(dof));
  require((own_border & transfer_.dofs_reached()).n_elements() == border_.size(),
          "the border of the hole must lie inside the patch");

  Vector on_rim = in_range_of(transfer_.to_points());
  require(std::all_of(rim_.begin(), rim_.end(),
                      [&](unsigned int place) {
                        return transfer_.points_reached().is_element(
                            on_rim.get_partitioner()->local_to_global(place));
                      }),
          "the rim of the patch must lie inside the mesh");
  for (const unsigned int place : rim_)
    on_rim.local_element(place) = 1;
  const Vector share = image_of(transfer_.to_mesh(), on_rim);
  require(std::all_of(border_.begin(), border_.end(),
                      [&](unsigned int place) { return share.local_element(place) < 0.9; }),
          "the border of the hole must not lie in the rim. Widen the overlap");
}

template <int dim>
typename SchwarzCoupling<dim>::Solution SchwarzCoupling<dim>::solve(const MeshSolver &solve_mesh,
                                                                    double t, double tolerance)
{
  const System &system = SolidAccess::system(patch_);
  if (system.body->has_finite_kinematics())
    throw InputError("Model/Kinematics",
                     "'finite' cannot work with the coupling, which is linear.");
  const ConstrainedSystem constrained(system);
  const LinearOperator stiffness = patch_.constrained_stiffness();
  const LinearOperator preconditioner = patch_.preconditioner();
  const Field held = system.held_displacement(t);
  system.move_to(t);

  // One turn of Schwarz's iteration takes values on the border, solves the mesh and then the patch,
  // and returns the patch's values on the border.
  Solution solution;
  const auto turn = [&](const Vector &on_border) {
    solution.on_mesh = on_border;
    solve_mesh(solution.on_mesh);
    solution.on_points = *held;
    copy_at(rim_, image_of(transfer_.to_points(), solution.on_mesh), solution.on_points);
    Vector right = in_range_of(stiffness);
    constrained.set_right_side(right, solution.on_points);
    dealii::SolverControl control(10000, std::max(1e-3 * tolerance, 1e-14) * right.l2_norm());
    dealii::PrimitiveVectorMemory<Vector> memory; // the default would never give its vectors back
    dealii::SolverCG<Vector>(control, memory)
        .solve(stiffness, solution.on_points, right, preconditioner);
    ++solution.iterations;

    Vector next = in_range_of(transfer_.to_mesh());
    copy_at(border_, image_of(transfer_.to_mesh(), solution.on_points), next);
    return next;
  };

  try {
    // A turn is affine, g → T g + c, and its fixed point solves (I − T) g = c. GMRES asks for T g
    // with g of unit length. It is scaled to the size of c first, since the smaller of T g and c
    // would otherwise be lost in the error of their sum.
    Vector on_border = in_range_of(transfer_.to_mesh());
    const Vector constant = turn(on_border);
    const double size = constant.l2_norm();
    if (size == 0)
      return solution;
    LinearOperator defect;
    defect.vmult = [&](Vector &result, const Vector &g) {
      const double scale = size / g.l2_norm();
      result = g;
      if (std::isfinite(scale)) {
        result *= scale;
        result = turn(result);
        result -= constant;
        result.sadd(-1 / scale, g);
      }
    };
    dealii::SolverControl control(300, tolerance * size);
    dealii::PrimitiveVectorMemory<Vector> memory;
    dealii::SolverGMRES<Vector>(control, memory, dealii::SolverGMRES<Vector>::AdditionalData(100))
        .solve(defect, on_border, constant, dealii::PreconditionIdentity());
    turn(on_border);
  } catch (const dealii::SolverControl::NoConvergence &failure) {
    throw RunError(concat("the coupling did not converge: a solver stopped after ",
                          failure.last_step,
                          " iterations. Widen the overlap, or see that nothing is free to move."));
  }
  return solution;
}

template class SchwarzCoupling<2>;
template class SchwarzCoupling<3>;
} // namespace perideal
