#include "geometry/entries.h"

#include "base/text.h"
#include "geometry/grid_fit.h"
#include "geometry/readers.h"
#include "grid/grid.h"
#include "grid/mirrors.h"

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

/// Divides the box between two corners into cells. `key` is the entry that says how: it has set
/// either `spacing` or `counts`.
void divide_box(const Section &section, const std::string &key, const Position &size,
                const std::optional<double> &spacing, const Position &counts, Grid &grid)
{
  if (spacing)
    require_positive(*spacing, "Grid/" + key);
  for (int a = 0; a < grid.dimension; ++a)
    grid.points[a] = whole_count(section, key, spacing ? size[a] / *spacing : counts[a], a);
  grid.spacing = spacing.value_or(size[0] / grid.points[0]);
  if (spacing)
    return;
  for (int a = 1; a < grid.dimension; ++a)
    if (const double other = size[a] / grid.points[a];
        std::abs(other - grid.spacing) > typing_tolerance * grid.spacing)
      section.fail(key, concat("the spacing must be the same on all axes, but is ",
                               rounded(grid.spacing, 8), " along x and ", rounded(other, 8),
                               " along ", "xyz"[a], ". Change a count, or move a corner."));
}

void check_diagonal_contacts(const std::string &text, const EntryScope &)
{
  if (!same_name(text, "cut"))
    throw ExpressionError(
        "can only be 'cut'. Remove the entry: a run that resumes, or starts from a checkpoint, "
        "still gets the body of that checkpoint. In a new run, thicken or refine a part that holds "
        "together only at the edges or corners of cells.");
}

void geometry_entries(const Section &section, Geometry &geometry)
{
  const std::string by_ending = "auto";
  std::string file;
  std::string format = by_ending;
  double scale = 1;
  section.add(entry::function_of_space("Region", geometry.region,
                                       "The body is where this expression in x, y, z is not 0."));
  // A checkpoint holds a checksum of the points, so the file may move but not change.
  section.add(entry::file("File", file,
                          "A file with the shape of the body: a closed .stl surface, a mesh such "
                          "as Gmsh's .msh, or .npy voxel labels. The body is the part of it that "
                          "lies in the Region. The path is relative to the deck.")
                  .may_change_on_resume());
  const std::string format_key = section.add(
      entry::word("Format", format, geometry_formats(),
                  "The format of the File. 'auto' chooses it by the file's extension."));
  const std::string scale_key = section.add(entry::number(
      "Scale", scale,
      "The factor by which the File's coordinates are multiplied: 0.001 for a file in millimetres "
      "and a deck in metres."));
  section.add(entry::choice("Bonds across gaps", geometry.cut_bonds_across_gaps,
                            {{"cut", true}, {"keep", false}},
                            "Whether bonds through empty space are left out, so that a notch "
                            "narrower than the horizon carries no load."));
  section.add(entry::text("Diagonal contacts", "cut", "", check_diagonal_contacts,
                          "Cells that touch only at an edge or a corner always have a gap between "
                          "them. The entry has no effect. It may be 'cut', as it is in the "
                          "parameters.prm of earlier runs.")
                  .may_change_on_resume());
  section.add(entry::text(
      "Symmetry", "faces", names_of(geometry.symmetry),
      [&geometry](const std::string &text, const EntryScope &) {
        geometry.symmetry = parse_faces(text);
      },
      "The faces of the grid that are planes of symmetry, such as -x, +y. The body and all that "
      "acts on it go on beyond them as mirror images. Totals, such as forces, masses and energies, "
      "are those of the part on the grid, in the deck and in the results."));

  if (!file.empty())
    geometry.source = scaled(read_geometry_file(file, section.dim(), format), scale);
  else if (format != by_ending || scale != 1)
    section.fail(scale != 1 ? scale_key : format_key, "has no meaning without a File. Remove it.");
}
} // namespace

void grid_entries(const Section &deck, Grid &grid, Geometry &geometry)
{
  const Section section = deck.subsection("Grid").of(EntryRole::body_as_built);
  Position upper_corner{};
  Position counts{};
  std::optional<double> spacing;
  bool covers_part = false;
  if (section.is_listing()) {
    counts = 1. * grid.points;
    spacing = grid.spacing;
  }
  const std::string lower = section.add(
      entry::position("Lower corner", grid.lower_corner,
                      "The lower corner of the box that holds the body: x, y[, z]. With a "
                      "Geometry/File and a Spacing, both corners may be left out."));
  const std::string upper = section.add(entry::position(
      "Upper corner", upper_corner, "The upper corner of the box that holds the body: x, y[, z]."));
  const std::string division = section.add_one_of(
      {entry::position("Points", counts,
                       "The number of cells along each axis. The cells must be squares or cubes, "
                       "and each has one point at its centre."),
       entry::number("Spacing", spacing, "The side of a cell. Give it in place of Points.")});
  section.add(entry::choice("Fit", covers_part, {{"nearest", false}, {"cover", true}},
                            "How the size of a Geometry/File becomes a whole number of cells if "
                            "the corners are left out: 'nearest' rounds it, and 'cover' rounds it "
                            "up."));
  section.of(EntryRole::body)
      .add(entry::number(
          "Thickness", grid.thickness,
          "The thickness of a 2D body. It scales total forces, energies and masses."));
  geometry_entries(deck.subsection("Geometry").of(EntryRole::body_as_built), geometry);
  if (!deck.is_reading())
    return;

  if (geometry.source && spacing && !section.has(lower) && !section.has(upper)) {
    const double thickness = grid.thickness;
    grid = (covers_part ? grid_covering : grid_around)(*geometry.source, deck.dim(), *spacing);
    grid.thickness = thickness;
    return;
  }

  section.require(lower);
  section.require(upper);
  grid.dimension = deck.dim();
  const Position size = upper_corner - grid.lower_corner;
  for (int a = 0; a < grid.dimension; ++a)
    if (!(size[a] > 0))
      section.fail(upper, concat("must lie above the lower corner along ", "xyz"[a], "."));
  divide_box(section, division, size, spacing, counts, grid);
}
} // namespace perideal
