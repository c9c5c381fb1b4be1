#include "model/entries.h"

#include "base/text.h"
#include "model/family.h"

namespace perideal
{
namespace
{
void declare_strength(const Section &section)
{
  section.declare("Critical stretch", "", "A bond breaks for good when it is stretched this much.");
  section.declare("Fracture energy", "", "Energy per area of crack, in place of Critical stretch.");
}

Strength read_strength(const Section &section)
{
  section.one_of({"Critical stretch", "Fracture energy"});
  return {section.optional_number("Critical stretch"), section.optional_number("Fracture energy")};
}

// The choices, in the order of their enumerations. The first is the default.
const std::vector<std::string> model_types{"bond-based", "state-based"};
const std::vector<std::string> kinematics{"linear", "finite"};
const std::vector<std::string> planes{"stress", "strain"};
const std::vector<std::string> quadratures{"fitted", "ramp", "full"};
const std::vector<std::string> corrections{"folded", "none", "volume", "energy"};

void declare_model(const Section &model)
{
  const auto declare_choice = [&](const char *key, const std::vector<std::string> &choices,
                                  const char *description) {
    model.declare(key, choices[0], description, choices);
  };
  declare_choice("Type", model_types,
                 "The state-based model allows any Poisson ratio, and costs more.");
  declare_choice("Kinematics", kinematics,
                 "Finite lets bond forces turn with the bonds. It is for the bond-based model.");
  declare_choice("Plane", planes, "Of a 2D body: a thin plate, or a slice of a long one.");
  model.declare("Horizon in spacings", "3.015", "The length of the longest bond, from 1.5 to 200.");
  model.declare("Horizon", "", "The same as a length, in place of Horizon in spacings.");
  model.declare("Influence function", "1",
                "The weight of a bond, as an expression in q = length/horizon.");
  declare_choice("Quadrature", quadratures,
                 "The weights of the neighbours. Fitted ones give the modulus that was typed.");
  declare_choice("Surface correction", corrections,
                 "Stiffens the bonds of points that lack neighbours. Folded is the most accurate, "
                 "and volume the fastest at wide horizons.");
  model.declare("Temperature change", "0",
                "An expression in x, y, z, t, for the materials' Thermal expansion.");
}

void declare_material(const Section &material)
{
  material.declare("Region", "1",
                   "The material is where this expression is not 0. Where regions overlap, the "
                   "later material holds.");
  material.declare("Label", "",
                   "Takes only the points with this label in the Geometry/File: a mesh's material "
                   "id, or a voxel's value.");
  material.declare("Elastic modulus", "", "Young's modulus.");
  material.declare("Poisson ratio", "",
                   "State-based: from 0 to 0.49. Bond-based: may be left out; it is 1/3 in plane "
                   "stress, and else 1/4.");
  material.declare("Density", "", "Mass per volume. Dynamic runs need it.");
  declare_strength(material);
  material.declare("Thermal expansion", "0", "Strain for each degree of Model/Temperature change.");
}
} // namespace

void declare_model_entries(const Section &deck)
{
  declare_model(deck.subsection("Model"));
  for (const Section &material : deck.subsection("Materials").named_subsections())
    declare_material(material);
  for (const Section &interface : deck.subsection("Interfaces").named_subsections()) {
    interface.declare("Materials", "",
                      "Two names, separated by a comma. Without an interface, the bonds between "
                      "them have the lesser critical stretch.");
    declare_strength(interface);
  }
  for (const Section &crack : deck.subsection("Cracks").named_subsections())
    crack.declare(
        "Vertices", "",
        "A polyline in 2D, or a plane convex polygon in 3D: x, y; x, y; ... The bonds that "
        "cross it are broken from the start.");
  const Section fracture = deck.subsection("Fracture");
  fracture.declare("No-fail region", "0",
                   "A bond never breaks if an end lies where this is not 0.");
  fracture.declare(
      "Screening", "true",
      "Skips the bonds that provably hold. False tests every bond, with the same result.",
      {"true", "false"});
}

Model read_model(const Section &deck, const Grid &grid)
{
  const Section section = deck.subsection("Model");
  Model model;
  model.type = section.choice<ModelType>("Type", model_types);
  model.kinematics = section.choice<Kinematics>("Kinematics", kinematics);
  model.plane = section.choice<Plane>("Plane", planes);
  const std::string horizon = section.required_one_of({"Horizon in spacings", "Horizon"});
  model.horizon_in_spacings = section.number(horizon) / (horizon == "Horizon" ? grid.spacing : 1);
  check_horizon(model.horizon_in_spacings, "Model/" + horizon);
  model.influence = section.curve("Influence function", "q");
  model.quadrature = section.choice<Quadrature>("Quadrature", quadratures);
  model.surface_correction = section.choice<SurfaceCorrection>("Surface correction", corrections);
  model.temperature_change = section.function("Temperature change");
  return model;
}

std::vector<Material> read_materials(const Section &deck)
{
  std::vector<Material> materials;
  for (const Section &section : deck.subsection("Materials").named_subsections()) {
    Material &material = materials.emplace_back();
    material.name = section.name();
    material.region = section.region("Region");
    if (section.has("Label"))
      material.label = section.count("Label", -1000000000000000);
    material.elastic_modulus = section.number("Elastic modulus");
    material.poisson_ratio = section.optional_number("Poisson ratio");
    material.density = section.optional_number("Density");
    material.strength = read_strength(section);
    material.thermal_expansion = section.number("Thermal expansion");
  }
  return materials;
}

std::vector<Interface> read_interfaces(const Section &deck)
{
  std::vector<Interface> interfaces;
  for (const Section &section : deck.subsection("Interfaces").named_subsections()) {
    const std::vector<std::string> names = split(section.text("Materials"), ',');
    if (names.size() != 2)
      section.fail("Materials", "must be two names, separated by a comma.");
    section.required_one_of({"Critical stretch", "Fracture energy"});
    interfaces.push_back({section.name(), {names[0], names[1]}, read_strength(section)});
  }
  return interfaces;
}

std::vector<Crack> read_cracks(const Section &deck)
{
  std::vector<Crack> cracks;
  for (const Section &section : deck.subsection("Cracks").named_subsections())
    cracks.push_back({section.name(), section.positions("Vertices")});
  return cracks;
}

FractureParameters read_fracture(const Section &deck)
{
  const Section section = deck.subsection("Fracture");
  return {section.region("No-fail region"), section.flag("Screening")};
}
} // namespace perideal
