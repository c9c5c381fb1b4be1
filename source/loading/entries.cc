#include "loading/entries.h"

#include "grid/mirrors.h"
#include "loading/constraints.h"
#include "loading/loads.h"

namespace perideal
{
namespace
{
void add_constraint(const Section &section, Constraint &constraint)
{
  using Kind = Constraint::Kind;
  const auto motion = [&](Kind kind, const char *description) {
    return entry::partial_vector_function(key_of(kind), constraint.components, description)
        .with_value_if(constraint.kind == kind);
  };
  section.add(
      entry::function_of_space(
          "Region", constraint.region,
          "The boundary condition applies to the points where this expression in x, y, z is not 0.")
          .required());
  const std::string key = section.add_one_of(
      {motion(Kind::displacement, "The prescribed displacement. Each component is an expression in "
                                  "x, y, z, t, or 'free', and ';' separates them: free; 20*t"),
       motion(Kind::velocity,
              "The prescribed velocity, written like a Displacement and given in its place.")});
  constraint.kind = key == key_of(Kind::velocity) ? Kind::velocity : Kind::displacement;
}

void add_load(const Section &section, Load &load)
{
  using Kind = Load::Kind;
  const auto force = [&](Kind kind, const char *description) {
    return entry::vector_function(key_of(kind), load.components, description)
        .with_value_if(load.kind == kind);
  };
  section.add(entry::function_of_space(
      "Region", load.region,
      "The load acts on the points where this expression in x, y, z is not 0."));
  const std::string key = section.add_one_of(
      {force(Kind::body_force, "A force per volume. Each component is an expression in x, y, z, t, "
                               "and ';' separates them."),
       force(Kind::total_force,
             "A force that the points share evenly. Give it in place of Body force."),
       force(Kind::traction,
             "A force per area on the surface that Face names. Give it in place of Body force."),
       entry::function(
           key_of(Kind::pressure), load.pressure,
           "A pressure on any surface, curved ones too: an expression in x, y, z, t. It "
           "pushes inwards on every free face of the Region's points. Give it in place "
           "of Body force.")
           .optional()
           .with_value_if(load.kind == Kind::pressure)});
  for (const Kind kind : {Kind::total_force, Kind::traction, Kind::pressure})
    if (key == key_of(kind))
      load.kind = kind;

  std::string face = load.kind == Kind::traction && section.is_listing()
                         ? names_of({{load.face.axis, load.face.sign}})
                         : "";
  const std::string face_key = section.add(
      entry::word("Face", face, {"+x", "-x", "+y", "-y", "+z", "-z"},
                  "The outward normal of the surface on which a Traction acts. The points of the "
                  "Region that have no neighbour in this direction are loaded."));
  if (load.kind == Kind::traction) {
    section.require(face_key);
    load.face = {face[1] - 'x', face[0] == '+' ? 1 : -1};
  } else if (section.has(face_key))
    section.fail(face_key, "belongs to a Traction only. Remove it.");
}
} // namespace

void loading_entries(const Section &deck, InitialConditions &initial,
                     std::vector<Constraint> &constraints, std::vector<Load> &loads)
{
  const Section section = deck.subsection("Initial conditions");
  section.add(
      entry::vector_function("Displacement", initial.displacement,
                             "The displacement at the start. Each component is an expression in x, "
                             "y, z, and ';' separates them. It is zero if empty."));
  section.add(entry::vector_function(
      "Velocity", initial.velocity,
      "The velocity at the start, written like the Displacement. It is zero if empty."));
  // A resumed run has a checkpoint of its own, so this file may move or go.
  section.add(
      entry::file("Checkpoint", initial.checkpoint,
                  "The checkpoint.h5 of another run of the same body. This run then starts "
                  "at t = 0 from its displacement, velocity and cracks, under new loads and "
                  "with any solver. The path is relative to the deck.")
          .may_change_on_resume());
  deck.subsection("Constraints").for_each_named(constraints, add_constraint);
  deck.subsection("Loads").for_each_named(loads, add_load);
}
} // namespace perideal
