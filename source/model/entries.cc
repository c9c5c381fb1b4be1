#include "model/entries.h"

#include "model/family.h"

namespace perideal
{
namespace
{
void declare_strength(const Section &section)
{
  section.declare("Critical stretch", "", "A bond breaks for good when it is stretched this much.");
  section.declare(
      "Fracture energy", "",
      "Energy per area of crack, in place of Critical stretch. With neither, nothing breaks.");
}

Strength read_strength(const Section &section)
{
  section.one_of({"Critical stretch", "Fracture energy"});
  return {section.optional_number("Critical stretch"), section.optional_number("Fracture energy")};
}

void declare_model(const Section &model)
{
  model.declare("Type", "bond-based", "The peridynamic model.", {"bond-based"});
  model.declare("Kinematics", "linear", "Bond forces are linear in the displacement.", {"linear"});
  model.declare("Plane", "stress", "Of a 2D body: a thin plate, or a slice of a long one.",
                {"stress", "strain"});
  model.declare("Horizon in spacings", "3.015", "The length of the longest bond, from 1.5 to 200.");
  model.declare("Horizon", "", "The same as a length, in place of Horizon in spacings.");
  model.declare("Influence function", "1",
                "The weight of a bond, as an expression in q = length/horizon.");
  model.declare("Quadrature", "ramp", "How much of a neighbour's cell counts at the horizon.",
                {"ramp", "full"});
  model.declare("Surface correction", "none", "Stiffens the bonds of points that lack neighbours.",
                {"none"});
}

void declare_material(const Section &material)
{
  material.declare("Region", "1", "The material is where this expression is not 0.");
  material.declare("Elastic modulus", "", "Young's modulus.");
  material.declare("Poisson ratio", "",
                   "May be left out: the bond-based model has 1/3 in plane stress, and else 1/4.");
  material.declare("Density", "", "Mass per volume. Dynamic runs need it.");
  declare_strength(material);
}
} // namespace

void declare_model_entries(const Section &deck)
{
  declare_model(deck.subsection("Model"));
  for (const Section &material : deck.subsection("Materials").named_subsections())
    declare_material(material);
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
  model.plane = section.text("Plane") == "stress" ? Plane::stress : Plane::strain;
  const std::string horizon = section.required_one_of({"Horizon in spacings", "Horizon"});
  model.horizon_in_spacings = section.number(horizon) / (horizon == "Horizon" ? grid.spacing : 1);
  check_horizon(model.horizon_in_spacings, "Model/" + horizon);
  model.influence = section.curve("Influence function", "q");
  model.quadrature = section.text("Quadrature") == "ramp" ? Quadrature::ramp : Quadrature::full;
  return model;
}

std::vector<Material> read_materials(const Section &deck)
{
  std::vector<Material> materials;
  for (const Section &section : deck.subsection("Materials").named_subsections()) {
    Material &material = materials.emplace_back();
    material.name = section.name();
    material.region = section.region("Region");
    material.elastic_modulus = section.number("Elastic modulus");
    material.poisson_ratio = section.optional_number("Poisson ratio");
    material.density = section.optional_number("Density");
    material.strength = read_strength(section);
  }
  return materials;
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
