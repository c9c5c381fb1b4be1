#include "loading/entries.h"

#include "loading/loads.h"

namespace perideal
{
namespace
{
void declare_constraint(const Section &constraint)
{
  constraint.declare("Region", "", "The points where this expression is not 0 are held.");
  constraint.declare("Displacement", "",
                     "For each component an expression in x, y, z, t, or 'free': free; 20*t");
  constraint.declare("Velocity", "", "The same for the velocity, in place of Displacement.");
}

void declare_load(const Section &load)
{
  load.declare("Region", "1", "The points where this expression is not 0 are loaded.");
  load.declare("Body force", "",
               "Force per volume: for each component an expression in x, y, z, t.");
  load.declare("Total force", "", "In place of Body force: a force that the points share evenly.");
  load.declare("Traction", "",
               "In place of Body force: force per area on the surface that Face names.");
  load.declare("Face", "",
               "Of a traction: the direction in which the loaded points have no neighbour.",
               {"+x", "-x", "+y", "-y", "+z", "-z"});
}

void declare_impactor(const Section &impactor)
{
  impactor.declare("Shape", "", "A cylinder has flat ends. In 2D these are a disc and a rectangle.",
                   {"sphere", "cylinder"});
  impactor.declare("Center", "",
                   "At the start. The impactor may touch points of the body, but not hold any.");
  impactor.declare("Radius", "", "Of a rectangle: half its width across the axis.");
  impactor.declare("Axis", "", "Of a cylinder: its direction.");
  impactor.declare("Length", "", "Of a cylinder, from end to end.");
  impactor.declare("Mass", "", "In 2D, that which strikes the grid's Thickness.");
  impactor.declare("Velocity", "", "At the start: vx, vy[, vz].");
}

Load read_load(const Section &section)
{
  Load load;
  load.name = section.name();
  load.region = section.region("Region");
  const std::string key = section.required_one_of({"Body force", "Total force", "Traction"});
  for (const Load::Kind kind : {Load::Kind::total_force, Load::Kind::traction})
    if (key == key_of(kind))
      load.kind = kind;
  load.components = section.vector_function(key);
  if (load.kind == Load::Kind::traction) {
    const std::string face = section.text("Face");
    load.face = {face[1] - 'x', face[0] == '+' ? 1 : -1};
  } else if (section.has("Face"))
    section.fail("Face", "belongs to a Traction only. Remove it.");
  return load;
}

/// Positions have commas and functions semicolons. An impactor's velocity looks like both.
Position read_velocity(const Section &section)
{
  if (section.text("Velocity").find(';') == std::string::npos)
    return section.position("Velocity");
  const VectorFunction functions = section.vector_function("Velocity");
  Position velocity{};
  for (int a = 0; a < 3; ++a) {
    if (functions[a].varies_in_space() || functions[a].varies_in_time())
      section.fail("Velocity", "must be numbers: an impactor flies freely after the start.");
    velocity[a] = functions[a]({});
  }
  return velocity;
}

Impactor read_impactor(const Section &section)
{
  Impactor impactor;
  impactor.name = section.name();
  const bool cylinder = section.text("Shape") == "cylinder";
  impactor.shape = cylinder ? Impactor::Shape::cylinder : Impactor::Shape::sphere;
  impactor.center = section.position("Center");
  impactor.radius = section.number("Radius");
  impactor.mass = section.number("Mass");
  impactor.velocity = read_velocity(section);
  if (cylinder || section.has("Axis"))
    impactor.axis = section.position("Axis");
  if (cylinder || section.has("Length"))
    impactor.length = section.number("Length");
  return impactor;
}
} // namespace

void declare_loading_entries(const Section &deck)
{
  const Section initial = deck.subsection("Initial conditions");
  initial.declare("Displacement", "",
                  "For each component an expression in x, y, z, separated by ';'. Empty is zero.");
  initial.declare("Velocity", "", "The same for the velocity.");
  for (const Section &section : deck.subsection("Constraints").named_subsections())
    declare_constraint(section);
  for (const Section &section : deck.subsection("Loads").named_subsections())
    declare_load(section);
  for (const Section &section : deck.subsection("Impactors").named_subsections())
    declare_impactor(section);
}

InitialConditions read_initial_conditions(const Section &deck)
{
  const Section section = deck.subsection("Initial conditions");
  const auto read = [&](const char *key) {
    return section.has(key) ? section.vector_function(key) : VectorFunction();
  };
  return {read("Displacement"), read("Velocity")};
}

std::vector<Constraint> read_constraints(const Section &deck)
{
  std::vector<Constraint> constraints;
  for (const Section &section : deck.subsection("Constraints").named_subsections()) {
    const std::string key = section.required_one_of({"Displacement", "Velocity"});
    constraints.push_back(
        {section.name(), section.region("Region"),
         key == "Velocity" ? Constraint::Kind::velocity : Constraint::Kind::displacement,
         section.partial_vector_function(key)});
  }
  return constraints;
}

std::vector<Load> read_loads(const Section &deck)
{
  std::vector<Load> loads;
  for (const Section &section : deck.subsection("Loads").named_subsections())
    loads.push_back(read_load(section));
  return loads;
}

std::vector<Impactor> read_impactors(const Section &deck)
{
  std::vector<Impactor> impactors;
  for (const Section &section : deck.subsection("Impactors").named_subsections())
    impactors.push_back(read_impactor(section));
  return impactors;
}
} // namespace perideal
