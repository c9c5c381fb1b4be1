#pragma once

#include <perideal/base/vector.h>

#include <functional>
#include <string>

namespace dealii
{
class SolverControl;
}

namespace perideal
{
/// A function that solves `matrix` u = `right`, starting from the `u` that it gets. It must report
/// each iteration to `control`, and stop when told, as deal.II's solvers do. The matrix is
/// symmetric and positive semi-definite.
using LinearSolver =
    std::function<void(dealii::SolverControl &control, const LinearOperator &matrix, Vector &u,
                       const Vector &right, const LinearOperator &preconditioner)>;

/// Makes `name` a choice for `Solver/Type`: a static run like `cg`, with `solver` in the place of
/// deal.II's SolverCG. Throws std::invalid_argument if the name is taken.
void register_solver(const std::string &name, LinearSolver solver);
} // namespace perideal
