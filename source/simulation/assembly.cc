#include "simulation/assembly.h"

#include "operators/choice.h"
#include "simulation/memory.h"
#include "solvers/choice.h"

#include <perideal/base/errors.h>

namespace perideal
{
namespace
{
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
  if (is_linear(problem.solver) && problem.model.kinematics == Kinematics::finite)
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
  const BodyParameters body{problem.grid,      problem.geometry,   problem.model,
                            problem.materials, problem.interfaces, problem.cracks};
  check(body);
  check(problem.solver);
  check_impactors(problem);
  const OperatorChoice choice = choose_operator(problem.solver.force_operator, problem.model,
                                                workload_of(problem.grid, problem.model));
  check_memory(problem, choice.tile_shape, communicator);

  System system;
  system.body = std::make_unique<Body>(body, tile_shape.value_or(choice.tile_shape), communicator);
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
  return system;
}
} // namespace perideal
