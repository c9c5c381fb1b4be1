#pragma once

#include "solvers/solver.h"

#include <perideal/solvers/parameters.h>

namespace perideal
{
const std::vector<std::string> &solver_names();

bool is_dynamic(const SolverParameters &parameters);

/// Whether the solver is `cg` or one that a host has registered.
bool uses_preconditioner(const SolverParameters &parameters);

/// Whether a host has registered the solver, which then gets only linear systems.
bool is_hosts_solver(const SolverParameters &parameters);

/// The first time at which loads and constraints are evaluated.
double first_load_time(const SolverParameters &parameters);

/// Throws an InputError for parameters that make no sense, or that the solver would ignore.
void check(const SolverParameters &parameters);

/// A dynamic run takes `earlier_step`, that of a run which it resumes, as its time step. Throws an
/// InputError if a static one would differ from it.
std::unique_ptr<Solver> make_solver(System &system, const SolverParameters &parameters,
                                    const std::optional<double> &earlier_step = std::nullopt);
} // namespace perideal
