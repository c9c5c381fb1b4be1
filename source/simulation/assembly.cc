#include "simulation/assembly.h"

#include "operators/choice.h"
#include "simulation/memory.h"
#include "solvers/choice.h"

#include <perideal/base/errors.h>

namespace perideal
{
namespace
{
bool is_zero(const Function &function)
{
  return !function.varies_in_space() && !function.varies_in_time() && function({}) == 0;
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

void require_density(const Material &material)
{
  if (!material.density)
    throw InputError("Materials/" + material.name + "/Density",
                     "is missing. A dynamic run needs it.");
}

void check_fits_solver(const Problem &problem)
{
  if (is_dynamic(problem.solver)) {
    std::for_each(problem.materials.begin(), problem.materials.end(), require_density);
    return;
  }
  const std::string cause = "has no meaning for the static solver '" + problem.solver.type +
                            "'. Remove it, or use 'verlet'.";
  if (!problem.impactors.empty())
    throw InputError("Impactors/" + problem.impactors[0].name, "an impactor " + cause);
  const VectorFunction &velocity = problem.initial_conditions.velocity;
  if (!std::all_of(velocity.begin(), velocity.end(), is_zero))
    throw InputError("Initial conditions/Velocity", cause);
}

System assemble(const Problem &problem, const Communicator &communicator,
                const std::optional<Cell> &tile_shape)
{
  const BodyParameters body{problem.grid, problem.geometry, problem.model, problem.materials,
                            problem.cracks};
  check(body);
  check(problem.solver);
  check_impactors(problem);
  const OperatorChoice choice =
      choose_operator(problem.solver.force_operator, workload_of(problem.grid, problem.model));
  check_memory(problem, choice.tile_shape, communicator);

  System system;
  system.body = std::make_unique<Body>(body, tile_shape.value_or(choice.tile_shape), communicator);
  const PointSet &points = system.body->points();
  const double start = first_load_time(problem.solver);
  system.constraints = std::make_unique<Constraints>(points, problem.constraints, start);
  system.loads = std::make_unique<Loads>(points, problem.loads, start);
  system.impactors = std::make_unique<Impactors>(
      points, problem.impactors, [&made = *system.body](const Tile &, std::uint32_t) {
        return *made.material().density * point_volume(made.grid());
      });
  system.initial_conditions = problem.initial_conditions;
  system.bond_test = make_bond_test(*system.body, problem.fracture, choice.name == "reference");
  system.operator_name = choice.name;
  system.force = make_operator(choice.name, *system.body);
  return system;
}
} // namespace perideal
