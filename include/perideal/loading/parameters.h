#pragma once

#include <perideal/base/function.h>

#include <array>
#include <optional>
#include <string>

namespace perideal
{
struct InitialConditions
{
  VectorFunction displacement;
  VectorFunction velocity;
};

/// Prescribed motion of the points in a region.
struct Constraint
{
  enum class Kind
  {
    displacement,
    velocity
  };

  std::string name;
  Function region;
  Kind kind = Kind::displacement;
  /// A component without a function is free.
  std::array<std::optional<Function>, 3> components;
};

/// A force on the points in a region.
struct Load
{
  enum class Kind
  {
    /// Force per volume.
    body_force,
    /// Shared evenly among the points.
    total_force,
    /// Force per area, on the points that have no body cell beside them towards `face`.
    traction
  };

  /// An outward normal along an axis.
  struct Face
  {
    int axis = 0;
    int sign = 1;
  };

  std::string name;
  Function region = 1;
  Kind kind = Kind::body_force;
  VectorFunction components;
  Face face;
};

/// A rigid body that translates freely and pushes points out of its way, without friction.
struct Impactor
{
  enum class Shape
  {
    /// A disc in 2D.
    sphere,
    /// With flat ends. A rectangle in 2D.
    cylinder
  };

  std::string name;
  Shape shape = Shape::sphere;
  Position center{};
  double radius = 0;
  double mass = 0;
  Position velocity{};
  /// Of a cylinder.
  Position axis{};
  double length = 0;
};
} // namespace perideal
