#pragma once

#include <perideal/base/function.h>

#include <functional>
#include <optional>
#include <string>
#include <vector>

namespace perideal
{
/// What a 2D body assumes about the third direction.
enum class Plane
{
  stress,
  strain
};

/// The weight of a neighbour's volume. doc/method.md has the formulas.
enum class Quadrature
{
  ramp,
  full
};

/// The peridynamic model.
struct Model
{
  Plane plane = Plane::stress;
  double horizon_in_spacings = 3.015;
  /// ω(q), with q = r/horizon.
  std::function<double(double)> influence = [](double) { return 1.; };
  Quadrature quadrature = Quadrature::ramp;
};

/// When a bond breaks. At most one member is set; with neither, it never does.
struct Strength
{
  std::optional<double> critical_stretch;
  std::optional<double> fracture_energy;
};

struct Material
{
  std::string name;
  Function region = 1;
  double elastic_modulus = 0;
  /// The bond-based model fixes it: if it is given, it must agree.
  std::optional<double> poisson_ratio;
  /// Needed by dynamic runs.
  std::optional<double> density;
  Strength strength;
};

/// A crack that is there from the start: a polyline in 2D, a plane convex polygon in 3D.
struct Crack
{
  std::string name;
  std::vector<Position> vertices;
};

struct FractureParameters
{
  /// A bond never breaks if one of its ends lies where this is not 0.
  Function no_fail_region = 0;
  /// Whether to skip the bonds that provably hold. The result is the same.
  bool screening = true;
};
} // namespace perideal
