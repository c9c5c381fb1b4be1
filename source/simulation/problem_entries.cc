#include "simulation/problem_entries.h"

#include "grid/entries.h"
#include "loading/entries.h"
#include "model/entries.h"
#include "solvers/entries.h"

namespace perideal
{
void declare_entries(EntryStore &store)
{
  const Section deck(store);
  deck.declare("Dimension", "", "Of the body.", {"2", "3"});
  deck.declare("Constants", "",
               "name = value, ... Every number and expression may use them, and pi.");
  declare_grid_entries(deck);
  declare_model_entries(deck);
  declare_loading_entries(deck);
  declare_solver_entries(deck);
  declare_output_entries(deck);
}

Settings read_settings(EntryStore &store, const Path &deck_file)
{
  const Section top(store);
  const int dim = top.text("Dimension") == "2" ? 2 : 3;
  const Section deck = top.with(dim, top.constants("Constants"));
  Problem problem;
  problem.grid = read_grid(deck);
  problem.geometry = read_geometry(deck);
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
  return {std::move(problem), read_output(deck, deck_file)};
}
} // namespace perideal
