#include "simulation/problem_entries.h"

#include "grid/entries.h"
#include "loading/entries.h"
#include "model/entries.h"
#include "solvers/entries.h"

namespace perideal
{
namespace
{
Section with_constants(const Section &top)
{
  return top.with(top.text("Dimension") == "2" ? 2 : 3, top.constants("Constants"));
}
} // namespace

void declare_problem_entries(const Section &deck)
{
  deck.declare("Dimension", "", "Of the body.", {"2", "3"});
  deck.declare("Constants", "",
               "name = value, ... Every number and expression may use them, and pi.");
  declare_grid_entries(deck);
  declare_model_entries(deck);
  declare_loading_entries(deck);
  declare_solver_entries(deck);
}

Problem read_problem(const Section &top)
{
  const Section deck = with_constants(top);
  Problem problem;
  problem.geometry = read_geometry(deck);
  problem.grid = read_grid(deck, problem.geometry);
  problem.model = read_model(deck, problem.grid);
  problem.materials = read_materials(deck);
  problem.interfaces = read_interfaces(deck);
  problem.cracks = read_cracks(deck);
  problem.fracture = read_fracture(deck);
  problem.initial_conditions = read_initial_conditions(deck);
  problem.constraints = read_constraints(deck);
  problem.loads = read_loads(deck);
  problem.impactors = read_impactors(deck);
  problem.solver = read_solver(deck);
  return problem;
}

void declare_entries(EntryStore &store)
{
  declare_problem_entries(Section(store));
  declare_output_entries(Section(store));
}

Settings read_settings(EntryStore &store, const Path &deck_file)
{
  const Section top(store);
  Problem problem = read_problem(top);
  problem.solver.type = top.subsection("Solver").text("Type");
  return {std::move(problem), read_output(with_constants(top), deck_file)};
}
} // namespace perideal
