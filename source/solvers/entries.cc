#include "solvers/entries.h"

#include "solvers/choice.h"

namespace perideal
{
void solver_entries(const Section &deck, SolverParameters &solver,
                    const std::vector<std::string> &operators)
{
  const Section section = deck.subsection("Solver");
  const std::string type = section.add(
      entry::word("Type", solver.type, solver_names(),
                  "'verlet' solves dynamics by velocity Verlet. 'cg' solves statics by "
                  "preconditioned conjugate gradients. 'adr' solves statics by adaptive dynamic "
                  "relaxation, which is slower.")
          .optional());
  section.add(entry::word("Operator", solver.force_operator, operators,
                          "How the forces are summed. The choices differ only in speed and "
                          "rounding, or by about 1e-8 with the surface correction 'volume'.")
                  .may_change_on_resume());
  section.add(
      entry::choice("Precision", solver.precision,
                    {{"double", Precision::full}, {"mixed", Precision::mixed}},
                    "With 'mixed', forces are summed in single precision, which is faster and "
                    "good to about five digits. A static run still ends in double precision, and "
                    "reaches its Tolerance.")
          .may_change_on_resume());
  section.add(entry::number_or_auto(
      "Time step", solver.time_step,
      "The time step of a dynamic run. 'auto' takes 80% of the stability limit."));

  section.add(
      entry::number("Damping", solver.damping,
                    "Damps a dynamic run by a force of -Damping * density * velocity. Twice "
                    "the lowest angular frequency brings a body to rest fastest."));

  const Entry steps =
      entry::whole_number("Steps", solver.steps, 0,
                          "The number of time steps of a dynamic run, given in place of End time. "
                          "In a static run it is the number of load steps, and 1 if empty.")
          .may_change_on_resume();
  const Entry end_time = entry::number("End time", solver.end_time,
                                       "The time at which a dynamic run stops. In a static run it "
                                       "is the value of t at the last load step, and 1 if empty.")
                             .may_change_on_resume();
  if (section.has(type) && is_dynamic(solver))
    section.add_one_of({steps, end_time});
  else {
    section.add(steps);
    section.add(end_time);
  }

  section.add(entry::number(
                  "Tolerance", solver.tolerance,
                  "The residual at which a static run has converged, relative to the residual when "
                  "all free displacements are zero. With 0, exactly Maximum iterations are run.")
                  .may_change_on_resume());
  section.add(
      entry::whole_number("Maximum iterations", solver.maximum_iterations, 1,
                          "The most iterations that a static run may take to find one equilibrium.")
          .may_change_on_resume());
}
} // namespace perideal
