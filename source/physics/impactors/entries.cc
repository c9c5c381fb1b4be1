#include "physics/impactors/entries.h"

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
      throw ExpressionError("must be numbers: an impactor flies freely after the start.");
    velocity[a] = functions[a]({});
  }
  return velocity;
}

void add_impactor(const Section &section, Impactor &impactor)
{
  using Shape = Impactor::Shape;
  section.add(entry::choice("Shape", impactor.shape,
                            {{"sphere", Shape::sphere}, {"cylinder", Shape::cylinder}},
                            "The shape of the rigid impactor. A cylinder has flat ends. In 2D a "
                            "sphere is a disc, and a cylinder is a rectangle.")
                  .required());
  section.add(entry::position("Center", impactor.center,
                              "The impactor's centre at the start. The impactor may touch points "
                              "of the body, but none may lie inside it.")
                  .required());
  section.add(entry::number("Radius", impactor.radius,
                            "The radius of the sphere or cylinder. For a rectangle it is half the "
                            "width across the Axis.")
                  .required());
  const std::string axis =
      section.add(entry::position("Axis", impactor.axis, "The direction of a cylinder's axis."));
  const std::string length = section.add(
      entry::number("Length", impactor.length, "The length of a cylinder, from end to end.")
          .optional());
  if (impactor.shape == Shape::cylinder) {
    section.require(axis);
    section.require(length);
  }
  section.add(
      entry::number(
          "Mass", impactor.mass,
          "The impactor's mass. In 2D it is the mass that strikes a body of the grid's Thickness.")
          .required());

  Entry velocity = entry::position("Velocity", impactor.velocity,
                                   "The impactor's velocity at the start: vx, vy[, vz].");
  velocity.read = [&](const std::string &text, const EntryScope &scope) {
    impactor.velocity = parse_initial_velocity(text, scope);
  };
  section.add(velocity.required());
}
} // namespace

void impactor_entries(const Section &deck, Problem &problem)
{
  deck.subsection("Impactors").for_each_named(problem.impactors, add_impactor);
}
} // namespace perideal
