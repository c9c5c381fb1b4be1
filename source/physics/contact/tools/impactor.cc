#include "physics/contact/tools/impactor.h"

#include "base/text.h"
#include "physics/contact/springs/spring.h"

#include <perideal/base/errors.h>

namespace perideal
{
namespace
{
void check_shape(const Impactor &impactor, const Grid &grid, const std::string &section)
{
  using Shape = Impactor::Shape;
  const auto refuse_if = [&](bool is_given, const std::string &key) {
    const std::string shape = impactor.shape == Shape::plane    ? "plane"
                              : impactor.shape == Shape::sphere ? "sphere"
                                                                : "cylinder";
    if (is_given)
      throw InputError(section + key, "has no meaning for a " + shape + ". Remove it.");
  };
  const auto require_direction = [&](const Position &direction, const std::string &key) {
    if (!(norm(direction) > 0))
      throw InputError(section + key, "must not be zero.");
  };

  if (impactor.shape == Shape::plane) {
    refuse_if(impactor.radius != 0, "Radius");
    require_direction(impactor.normal, "Normal");
  } else {
    refuse_if(norm(impactor.normal) != 0, "Normal");
    require_positive(impactor.radius, section + "Radius");
    if (const double least = std::sqrt(grid.dimension - 1) * grid.spacing / 2;
        impactor.radius <= least)
      throw InputError(section + "Radius",
                       concat("must be above ", least, ", or the impactor could slip ",
                              "between the points. Use a finer grid."));
  }
  if (impactor.shape == Shape::cylinder) {
    require_positive(impactor.length, section + "Length");
    require_direction(impactor.axis, "Axis");
  } else {
    refuse_if(impactor.length != 0, "Length");
    refuse_if(norm(impactor.axis) != 0, "Axis");
  }
}

void check_motion(const Impactor &impactor, const std::string &section)
{
  const bool is_free = impactor.mass != 0 || norm(impactor.velocity) != 0;
  if (!impactor.displacement) {
    if (is_free || impactor.shape != Impactor::Shape::plane)
      require_positive(impactor.mass, section + "Mass");
    return;
  }
  if (is_free)
    throw InputError(section + (impactor.mass != 0 ? "Mass" : "Velocity"),
                     "cannot be given beside a Displacement, which drives the impactor. Keep "
                     "either Mass and Velocity, or Displacement.");
  for (const Function &component : *impactor.displacement) {
    if (component.varies_in_space())
      throw InputError(section + "Displacement", "may use only t, since an impactor is rigid.");
    if (!std::isfinite(component({})))
      throw InputError(section + "Displacement", "is not finite at t = 0.");
  }
}

void check_on_mirror(const Impactor &impactor, int axis, const std::string &section)
{
  const std::string cause = "a mirror of Geometry/Symmetry halves the impactor, so it ";
  if (impactor.velocity[axis] != 0 ||
      (impactor.displacement && !(*impactor.displacement)[axis].is_zero()))
    throw InputError(
        section + (impactor.displacement ? "Displacement" : "Velocity"),
        concat(cause, "cannot move along ", "xyz"[axis], ". Set that component to 0."));
  if (impactor.axis[axis] != 0 && std::abs(impactor.axis[axis]) != norm(impactor.axis))
    throw InputError(section + "Axis", cause + "must lie in that mirror, or be square to it.");
}
} // namespace

bool is_halved_by(const GridFace &mirror, const Impactor &impactor, const Grid &grid)
{
  const int a = mirror.axis;
  if (impactor.shape == Impactor::Shape::plane)
    return impactor.normal[a] == 0;
  return std::abs(in_cells(grid, impactor.center)[a] - place_of(mirror, grid)) <=
         typing_tolerance * grid.points[a];
}

void check(const Impactor &impactor, const Grid &grid, const Mirrors &mirrors)
{
  const std::string section = "Impactors/" + impactor.name + "/";
  check_shape(impactor, grid, section);
  check_motion(impactor, section);
  check_friction(impactor.friction, section + "Friction");
  for (const GridFace &mirror : mirrors.faces())
    if (is_halved_by(mirror, impactor, grid))
      check_on_mirror(impactor, mirror.axis, section);
    else if (impactor.shape != Impactor::Shape::plane &&
             mirror.sign * (in_cells(grid, impactor.center)[mirror.axis] - place_of(mirror, grid)) >
                 0)
      throw InputError(section + "Center", "lies beyond the mirror " + described(mirror, grid) +
                                               " of Geometry/Symmetry. Give the impactor on the "
                                               "grid's side, and its image follows.");
}

bool can_move_along(const Position &normal, unsigned held)
{
  double free = 0;
  for (int a = 0; a < 3; ++a)
    free += (held >> a & 1U) == 0 ? normal[a] * normal[a] : 0;
  return free > 1e-6;
}
} // namespace perideal
