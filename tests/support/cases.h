#pragma once

#include "physics/fracture/fracture.h"
#include "simulation/assembly.h"
#include "simulation/compatibility.h"
#include "solvers/solver.h"
#include "support/oracle.h"

#include <random>
#include <set>

namespace perideal::testing
{
/// A seeded source of numbers that is the same with every standard library.
class Random
{
public:
  explicit Random(int seed) : engine_(seed) {}

  double real(double low, double high)
  {
    return low + (high - low) * static_cast<double>(engine_() >> 11) * 0x1p-53;
  }
  /// Both ends included.
  int whole(int low, int high) { return static_cast<int>(std::floor(real(low, high + 1))); }
  bool chance(double probability) { return real(0, 1) < probability; }
  Position vector(int dim, double size)
  {
    return {real(-size, size), real(-size, size), dim == 3 ? real(-size, size) : 0};
  }

private:
  std::mt19937_64 engine_;
};

Function of_position(std::function<double(const Position &)> formula);
Function of_time(std::function<double(double)> formula);

Material material_of(const std::string &name, const Function &region, double elastic_modulus,
                     std::optional<double> density = std::nullopt);

/// A full box from the origin, with E = ρ = 1 and the paper's model.
Problem box_problem(const Cell &points, double horizon = 3.015, double spacing = 1);

/// Even seeds are 2D and odd ones 3D. The body may be thinner than its horizon, and has holes,
/// narrow slots, loose points and cracks.
Problem random_problem(int seed);

/// The same bodies with any model: quadrature, correction, materials up to a thousand times apart,
/// Poisson ratios, kinematics and temperature. Any 32 consecutive seeds have each model with each
/// kinematics, correction and dimension.
Problem random_model(int seed);

/// The law of a problem's first material. Its others may have any that is listed before that.
enum class Laws
{
  sudden,
  brittle,
  cohesive
};

/// Replaces the critical stretches by softening laws that start near them, and may add an
/// interface.
void soften(Problem &problem, Laws laws, int seed);
/// A random body that spins, swells and shakes until some of it breaks.
Problem breaking_problem(int seed, Laws laws = Laws::sudden);

/// Sets the quadrature and the correction that a deck has by default.
Problem with_defaults(Problem problem);
Problem state_based(Problem problem, double poisson_ratio);

/// Holds the first three layers along x.
void clamp(Problem &problem);

/// Loads both ends of an axis.
void pull(Problem &problem, int axis, const Function &outward_stress);

/// Small tiles of a random shape, so that a small body has many.
Cell random_tiles(Random &random, const Problem &problem);

/// A crack through a whole box, across x.
Crack cut_across(const Problem &problem, double x);

/// With the temperature of t = 0.
System build(Problem problem, const std::string &force_operator = "auto",
             const std::optional<Cell> &tiles = std::nullopt);

Fracture &fracture(const System &system);
inline BondTest &bond_test(const System &system)
{
  return fracture(system).bond_test();
}
/// Softens and breaks the bonds as far as a displacement strains them.
inline void damage_at(const System &system, const Vector &u)
{
  fracture(system).damage_at(u, 1);
}
/// The impactors in flight, of which there may be none.
const std::vector<Impactor> &impactors(const System &system);

Field field_from(const System &system, const std::function<Position(const Position &)> &formula);
/// It depends on the seed and the cell, and not on the tiles.
Field random_field(const System &system, int seed, double size = 1);

ByCell<Position> by_cell(const System &system, const Vector &field, int components = 0);
ByCell<Position> force_of(const System &system, const Vector &u, Forces forces = Forces::whole);

/// The largest difference, over the largest value of `expected`.
double relative_error(const ByCell<Position> &found, const ByCell<Position> &expected);
double largest(const ByCell<Position> &field);

/// Both ends of each broken bond, each from its own side.
std::set<std::pair<Cell, Cell>> broken_bonds(const System &system);

/// A problem with its solver, started.
struct Experiment
{
  explicit Experiment(const Problem &problem, const std::string &force_operator = "auto",
                      const std::optional<Cell> &tiles = std::nullopt);

  void finish() const;
  ByCell<Position> displacement() const { return by_cell(system, *solver->displacement()); }
  /// Of the body and the impactors.
  Position momentum() const;

  System system;
  std::unique_ptr<Solver> solver;
};

/// What a tension test of a box reads over the middle half of its length.
struct Elasticity
{
  double modulus;
  double poisson_ratio;
};

Elasticity measure_elasticity(Problem problem);

/// The entry that an InputError names, or "no error".
std::string refused_entry(const std::function<void()> &work);
} // namespace perideal::testing
