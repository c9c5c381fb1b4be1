#include "grid/entries.h"

#include "base/text.h"
#include "grid/grid.h"
#include "grid/sources/readers.h"

namespace perideal
{
namespace
{

int whole_count(const Section &section, const std::string &key, double count, int axis)
{
  const char name = "xyz"[axis];
  if (!(count > 0.5 && count < 1e9))
    section.fail(key,
                 concat("gives ", count, " points along ", name, ". There must be from 1 to 1e9."));
  if (std::abs(count - std::round(count)) > typing_tolerance * count)
    section.fail(key, concat("gives ", rounded(count, 9), " points along ", name,
                             ", which is no whole number. Change it, or move a corner."));
  return static_cast<int>(std::round(count));
}
} // namespace

void declare_grid_entries(const Section &deck)
{
  const Section grid = deck.subsection("Grid");
  grid.declare("Lower corner", "",
               "Of the box that holds the body: x, y[, z]. With a Geometry/File and a Spacing, "
               "both corners may be left out.");
  grid.declare("Upper corner", "", "The opposite corner.");
  grid.declare(
      "Points", "",
      "Cells along each axis. They must be squares or cubes; the points are their centres.");
  grid.declare("Spacing", "", "The side of a cell, in place of Points.");
  grid.declare("Thickness", "1", "Of a 2D body. It scales total forces, energies and masses.");

  const Section geometry = deck.subsection("Geometry");
  geometry.declare("Region", "1", "The body is where this expression in x, y, z is not 0.");
  geometry.declare("File", "",
                   "A part, of which the Region keeps some or all: a closed .stl surface, a mesh "
                   "such as Gmsh's .msh, or .npy voxel labels. It is found from the deck.");
  geometry.declare("Format", "auto", "Of the File. 'auto' goes by its ending.", geometry_formats());
  geometry.declare(
      "Bonds across gaps", "cut",
      "Whether bonds through empty space are left out, so that a notch narrower than the "
      "horizon carries no load.",
      {"cut", "keep"});
}

Grid read_grid(const Section &deck, const Geometry &geometry)
{
  const Section section = deck.subsection("Grid");
  const bool has_spacing = section.required_one_of({"Points", "Spacing"}) == "Spacing";
  if (geometry.source && has_spacing && !section.has("Lower corner") &&
      !section.has("Upper corner")) {
    Grid grid = grid_around(*geometry.source, deck.dim(), section.number("Spacing"));
    grid.thickness = section.number("Thickness");
    return grid;
  }

  Grid grid;
  grid.dimension = deck.dim();
  grid.lower_corner = section.position("Lower corner");
  grid.thickness = section.number("Thickness");
  const Position size = section.position("Upper corner") - grid.lower_corner;
  for (int a = 0; a < grid.dimension; ++a)
    if (!(size[a] > 0))
      section.fail("Upper corner", concat("must lie above the lower corner along ", "xyz"[a], "."));

  if (has_spacing) {
    grid.spacing = section.number("Spacing");
    require_positive(grid.spacing, "Grid/Spacing");
    for (int a = 0; a < grid.dimension; ++a)
      grid.points[a] = whole_count(section, "Spacing", size[a] / grid.spacing, a);
    return grid;
  }
  const Position counts = section.position("Points");
  for (int a = 0; a < grid.dimension; ++a)
    grid.points[a] = whole_count(section, "Points", counts[a], a);
  grid.spacing = size[0] / grid.points[0];
  for (int a = 1; a < grid.dimension; ++a)
    if (const double other = size[a] / grid.points[a];
        std::abs(other - grid.spacing) > typing_tolerance * grid.spacing)
      section.fail("Points", concat("the spacing must be the same on all axes, but is ",
                                    rounded(grid.spacing, 8), " along x and ", rounded(other, 8),
                                    " along ", "xyz"[a], ". Change a count, or move a corner."));
  return grid;
}

Geometry read_geometry(const Section &deck)
{
  const Section section = deck.subsection("Geometry");
  Geometry geometry;
  geometry.region = section.region("Region");
  geometry.cut_bonds_across_gaps = section.text("Bonds across gaps") == "cut";
  if (section.has("File"))
    geometry.source = read_geometry_file(section.file("File"), deck.dim(), section.text("Format"));
  else if (section.text("Format") != "auto")
    section.fail("Format", "has no meaning without a File. Remove it.");
  return geometry;
}
} // namespace perideal
