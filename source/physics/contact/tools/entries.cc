#include "physics/contact/tools/entries.h"

#include "grid/grid.h"

namespace perideal
{
namespace
{
/// Reads an impactor's velocity. Its components may be separated by commas, like those of a
/// position, or by semicolons, like those of the other velocities in a deck.
Position parse_initial_velocity(const std::string &text, const EntryScope &scope)
{
  if (text.find(';') == std::string::npos)
    return parse_position(text, scope);
  const VectorFunction functions = parse_vector_function(text, scope);
  Position velocity{};
  for (int a = 0; a < 3; ++a) {
    if (functions[a].varies_in_space() || functions[a].varies_in_time())
      throw ExpressionError("must be numbers: an impactor flies freely after the start. To drive "
                            "it, give a Displacement.");
    velocity[a] = functions[a]({});
  }
  return velocity;
}

void add_shape(const Section &section, Impactor &impactor)
{
  using Shape = Impactor::Shape;
  section.add(
      entry::choice(
          "Shape", impactor.shape,
          {{"sphere", Shape::sphere}, {"cylinder", Shape::cylinder}, {"plane", Shape::plane}},
          "The shape of the rigid impactor. A cylinder has flat ends. In 2D a sphere is a disc, "
          "and a cylinder is a rectangle. A plane is an endless wall or platen.")
          .required());
  section.add(entry::position("Center", impactor.center,
                              "The impactor's centre at the start, or a point of a plane. The "
                              "impactor touches the body half a cell inside its surface, and may "
                              "start there, but no deeper.")
                  .required());
  const std::string radius =
      section.add(entry::number("Radius", impactor.radius,
                                "The radius of the sphere or cylinder. For a rectangle it is half "
                                "the width across the Axis.")
                      .optional());
  const std::string axis =
      section.add(entry::position("Axis", impactor.axis, "The direction of a cylinder's axis."));
  const std::string length = section.add(
      entry::number("Length", impactor.length, "The length of a cylinder, from end to end.")
          .optional());
  const std::string normal = section.add(
      entry::position("Normal", impactor.normal, "The direction in which a plane faces the body."));
  section.require(impactor.shape == Shape::plane ? normal : radius);
  if (impactor.shape == Shape::cylinder) {
    section.require(axis);
    section.require(length);
  }
}

void add_motion(const Section &section, Impactor &impactor)
{
  const std::string mass = section.add(
      entry::number(
          "Mass", impactor.mass,
          "The mass of an impactor that flies freely. In 2D it is the mass that strikes a "
          "body of the grid's Thickness.")
          .optional());
  Entry velocity = entry::position("Velocity", impactor.velocity,
                                   "A free impactor's velocity at the start: vx, vy[, vz].");
  velocity.read = [&](const std::string &text, const EntryScope &scope) {
    impactor.velocity = parse_initial_velocity(text, scope);
  };
  section.add(velocity);

  VectorFunction given = impactor.displacement.value_or(VectorFunction());
  Entry displacement = entry::vector_function(
      "Displacement", given,
      "Makes the impactor a tool that moves by these expressions in t, in dynamic and in static "
      "runs. Give it in place of Mass and Velocity. A plane with none of the three stays at rest.");
  displacement.read = [&](const std::string &text, const EntryScope &scope) {
    impactor.displacement = parse_vector_function(text, scope);
  };
  section.add(displacement.with_value_if(impactor.displacement.has_value()));

  const bool may_rest =
      impactor.shape == Impactor::Shape::plane && !section.has(mass) && !section.has(velocity.key);
  if (!section.has(displacement.key) && !may_rest) {
    if (section.is_reading() && !section.has(mass) && !section.has(velocity.key))
      section.fail("", "needs a Mass and a Velocity to fly freely, or a Displacement to be a tool. "
                       "A Displacement of zeros keeps it at rest.");
    section.require(mass);
    section.require(velocity.key);
  }
  if (section.has(mass))
    require_positive(impactor.mass, "Impactors/" + impactor.name + "/" + mass);
}

void add_impactor(const Section &section, Impactor &impactor)
{
  add_shape(section, impactor);
  add_motion(section, impactor);
  section.add(
      entry::number("Friction", impactor.friction,
                    "Coulomb's coefficient of friction between the impactor and the body."));
}
} // namespace

void impactor_entries(const Section &deck, Problem &problem)
{
  deck.subsection("Impactors").for_each_named(problem.impactors, add_impactor);
}
} // namespace perideal
