#include "solvers/entries.h"

#include "base/text.h"

#include "solvers/choice.h"
#include "solvers/operator_registry.h"

namespace perideal
{
void declare_solver_entries(const Section &deck)
{
  const Section solver = deck.subsection("Solver");
  solver.declare("Type", "",
                 "Dynamics by velocity Verlet. Statics by preconditioned conjugate gradients, or "
                 "by adaptive dynamic relaxation, which is slower but allows finite kinematics.",
                 solver_names());
  solver.declare("Operator", "auto", "How forces are summed. The answers differ by rounding only.",
                 operator_registry().names());
  solver.declare("Time step", "auto", "Of a dynamic run. 'auto' takes 80% of the stability limit.");
  solver.declare("Steps", "",
                 "Dynamic: time steps, in place of End time. Static: load steps; 1 if empty.");
  solver.declare(
      "End time", "",
      "Dynamic: the time at which to stop. Static: t of the last load step; 1 if empty.");
  solver.declare(
      "Tolerance", "1e-8",
      "Of a static run: the residual to reach, relative to that of no free displacement. "
      "0 runs exactly Maximum iterations.");
  solver.declare("Maximum iterations", "100000", "Of a static run, for each equilibrium.");
}

SolverParameters read_solver(const Section &deck)
{
  const Section section = deck.subsection("Solver");
  SolverParameters parameters;
  if (section.has("Type"))
    parameters.type = section.text("Type");
  parameters.force_operator = section.text("Operator");
  if (!same_name(section.text("Time step"), "auto"))
    parameters.time_step = section.number("Time step");
  if (section.has("Type") && is_dynamic(parameters))
    section.required_one_of({"Steps", "End time"});
  if (section.has("Steps"))
    parameters.steps = section.count("Steps", 0);
  parameters.end_time = section.optional_number("End time");
  parameters.tolerance = section.number("Tolerance");
  parameters.maximum_iterations = section.count("Maximum iterations", 1);
  return parameters;
}
} // namespace perideal
