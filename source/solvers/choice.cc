#include "solvers/choice.h"

#include "base/registry.h"
#include "solvers/dynamic_solver.h"
#include "solvers/statics/krylov_search.h"
#include "solvers/statics/static_solver.h"

#include <perideal/base/errors.h>

namespace perideal
{
namespace
{
Registry<LinearSolver> &solvers()
{
  static Registry<LinearSolver> registry("Solver/Type", {"verlet", "adr", "cg"});
  return registry;
}

void check_dynamic(const SolverParameters &parameters)
{
  const SolverParameters defaults;
  const std::string unused = "has no meaning for the solver 'verlet'. Remove it.";
  if (parameters.tolerance != defaults.tolerance)
    throw InputError("Solver/Tolerance", unused);
  if (parameters.maximum_iterations != defaults.maximum_iterations)
    throw InputError("Solver/Maximum iterations", unused);
  if (!(parameters.damping >= 0 && std::isfinite(parameters.damping)))
    throw InputError("Solver/Damping", "must be finite, and not negative.");
  if (parameters.time_step)
    require_positive(*parameters.time_step, "Solver/Time step");
  if (parameters.steps && parameters.end_time)
    throw InputError("Solver/End time", "cannot be given beside 'Steps'. Keep one of the two.");
  if (parameters.steps.value_or(0) < 0)
    throw InputError("Solver/Steps", "must not be negative.");
}

void check_static(const SolverParameters &parameters)
{
  if (parameters.time_step || parameters.damping != 0)
    throw InputError(parameters.time_step ? "Solver/Time step" : "Solver/Damping",
                     "has no meaning for the static solver '" + parameters.type + "'. Remove it.");
  if (parameters.steps.value_or(1) < 1)
    throw InputError("Solver/Steps", "a static run needs at least one load step.");
  if (!(parameters.tolerance >= 0 && parameters.tolerance < 1))
    throw InputError("Solver/Tolerance", "must be at least 0, and below 1.");
  if (parameters.maximum_iterations < 1)
    throw InputError("Solver/Maximum iterations", "must be at least 1.");
}
} // namespace

void register_solver(const std::string &name, LinearSolver solver)
{
  solvers().add(name, std::move(solver));
}

const std::vector<std::string> &solver_names()
{
  return solvers().names();
}

bool uses_preconditioner(const SolverParameters &parameters)
{
  return parameters.type == "cg" || is_hosts_solver(parameters);
}

bool is_hosts_solver(const SolverParameters &parameters)
{
  return solvers().plugin(parameters.type) != nullptr;
}

bool is_dynamic(const SolverParameters &parameters)
{
  return parameters.type == "verlet";
}

double first_load_time(const SolverParameters &parameters)
{
  if (is_dynamic(parameters))
    return 0;
  return parameters.end_time.value_or(1) / static_cast<double>(parameters.steps.value_or(1));
}

void check(const SolverParameters &parameters)
{
  solvers().check(parameters.type);
  if (parameters.end_time)
    require_positive(*parameters.end_time, "Solver/End time");
  (is_dynamic(parameters) ? check_dynamic : check_static)(parameters);
}

std::unique_ptr<Solver> make_solver(System &system, const SolverParameters &parameters,
                                    const std::optional<double> &earlier_step)
{
  if (is_dynamic(parameters)) {
    if (!parameters.steps && !parameters.end_time)
      throw InputError("Solver", "needs one of: Steps, End time.");
    return std::make_unique<DynamicSolver>(system, parameters, earlier_step);
  }
  if (earlier_step &&
      std::abs(first_load_time(parameters) / *earlier_step - 1) > geometric_tolerance)
    throw InputError("Solver/Steps",
                     concat("the checkpoint's load steps are ", *earlier_step,
                            " long. To extend the run, raise Steps and End time alike."));
  const LinearSolver *const hosts = solvers().plugin(parameters.type);
  return std::make_unique<StaticSolver>(system, parameters, hosts != nullptr ? *hosts : nullptr);
}
} // namespace perideal
