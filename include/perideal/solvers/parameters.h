#pragma once

#include <cstdint>
#include <optional>
#include <string>

namespace perideal
{
/// The arithmetic in which the forces of the bonds are summed. All vectors hold doubles either way.
enum class Precision
{
  /// The deck calls it `double`.
  full,
  /// Single precision wherever that resolves the stretch of the bonds.
  mixed
};

struct SolverParameters
{
  /// "verlet", "adr", "cg", or a name from register_solver().
  std::string type = "verlet";
  /// "auto", "fft", "stencil" or "reference". They differ in speed and rounding only.
  std::string force_operator = "auto";
  Precision precision = Precision::full;
  /// Of a dynamic run. Without it, a stable one is chosen.
  std::optional<double> time_step;
  /// The rate c at which a dynamic run is damped, by a force of −c times the momentum.
  double damping = 0;
  /// Time steps, or the load steps of a static run.
  std::optional<std::int64_t> steps;
  std::optional<double> end_time;
  /// Of a static run: the residual to reach, relative to that of no free displacement.
  double tolerance = 1e-8;
  std::int64_t maximum_iterations = 100000;
};
} // namespace perideal
