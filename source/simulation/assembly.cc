#include "simulation/assembly.h"

#include "simulation/memory.h"
#include "simulation/operator_choice.h"
#include "simulation/operator_registry.h"
#include "simulation/painting.h"
#include "solvers/choice.h"

#include <perideal/base/errors.h>

namespace perideal
{
namespace
{
BodyParameters body_of(const Problem &problem)
{
  return {problem.grid,      problem.geometry,   problem.model,
          problem.materials, problem.interfaces, problem.cracks};
}

void check_impactors(const Problem &problem)
{
  for (const Impactor &impactor : problem.impactors) {
    check(impactor, problem.grid);
    for (const Constraint &constraint : problem.constraints)
      if (constraint.name == impactor.name)
        throw InputError("Impactors/" + impactor.name,
                         "has the name of a constraint, and the columns of "
                         "history.csv would clash. Rename one.");
  }
}
} // namespace

void require_densities(const std::vector<Material> &materials)
{
  for (const Material &material : materials)
    if (!material.density)
      throw InputError("Materials/" + material.name + "/Density",
                       "is missing. A dynamic run needs it.");
}

void check_fits_solver(const Problem &problem)
{
  if (is_dynamic(problem.solver)) {
    require_densities(problem.materials);
    return;
  }
  if (uses_preconditioner(problem.solver) && problem.model.kinematics == Kinematics::finite)
    throw InputError("Model/Kinematics", "'finite' cannot work with the linear solver '" +
                                             problem.solver.type + "'. Use 'adr'.");
  const std::string cause = "has no meaning for the static solver '" + problem.solver.type +
                            "'. Remove it, or use 'verlet'.";
  if (!problem.impactors.empty())
    throw InputError("Impactors/" + problem.impactors[0].name, "an impactor " + cause);
  const VectorFunction &velocity = problem.initial_conditions.velocity;
  if (!std::all_of(velocity.begin(), velocity.end(), std::mem_fn(&Function::is_zero)))
    throw InputError("Initial conditions/Velocity", cause);
}

System assemble(const Problem &problem, const Communicator &communicator,
                const std::optional<Cell> &tile_shape)
{
  check(body_of(problem));
  check(problem.solver);
  check_impactors(problem);
  const OperatorPlugin *const plugin =
      find_operator_plugin(problem.solver.force_operator, problem.model);
  const OperatorChoice choice =
      choose_operator(plugin != nullptr ? "auto" : problem.solver.force_operator, problem.model,
                      workload_of(problem.grid, problem.model));
  check_memory(problem, choice.tile_shape, communicator);

  const PaintedProblem whole = painted(problem);
  System system;
  system.geometry_checksum = whole.checksum;
  system.body = std::make_unique<Body>(body_of(whole.problem),
                                       tile_shape.value_or(choice.tile_shape), communicator);
  const PointSet &points = system.body->points();
  const double start = first_load_time(problem.solver);
  system.body->heating().check_at(start);
  system.constraints = std::make_unique<Constraints>(points, problem.constraints, start);
  system.loads = std::make_unique<Loads>(points, problem.loads, start);
  system.impactors = std::make_unique<Impactors>(
      points, problem.impactors, [&made = *system.body](const Tile &tile, std::uint32_t point) {
        return *made.materials().given(made.materials().at(tile.place.first + point)).density *
               point_volume(made.grid());
      });
  system.initial_conditions = problem.initial_conditions;
  system.bond_test = make_bond_test(*system.body, problem.fracture, choice.name == "reference");
  system.operator_name = choice.name;
  system.force = make_operator(choice.name, *system.body);
  if (plugin != nullptr) {
    system.force = (*plugin)(system);
    system.operator_name = problem.solver.force_operator;
  }
  return system;
}
} // namespace perideal
