#include "geometry/meshes/abaqus_elements.h"

#include "geometry/scanner.h"

namespace perideal
{
namespace
{
// The names of types begin with their family. In the first two lists, the number of nodes follows.

constexpr std::string_view abaqus_solids =
    "C3D DC3D DCC3D AC3D EC3D COH3D GK3D SC CSS Q3D EMC3D FC3D";
constexpr std::string_view abaqus_polygons =
    "CPS CPE CPEG CAX CGAX DC2D DCC2D DCAX DCCAX AC2D ACAX "
    "COH2D COHAX EMC2D S STRI DS M3D R3D SFM3D F3D WARP2D";
constexpr std::string_view abaqus_others =
    "B2 B3 T2D T3D R2D RB2D RB3D RAX SAX MAX MGAX DSAX DC1D "
    "AC1D PIPE ELBOW FRAME MASS ROTARYI HEATCAP SPRING "
    "DASHPOT CONN JOINT GAP DGAP DCOUP ITT CIN SFMAX F2D FAX";

/// The number that follows the family in a name, or 0 if it has none of these families.
std::size_t number_after(std::string_view families, std::string_view name)
{
  std::int64_t number = 0;
  for (Scanner words(families); number <= 0 && !words.at_end();)
    number = integer_after(words.word(), name);
  return std::max<std::int64_t>(number, 0);
}
} // namespace

const CellType *abaqus_cell_type(const std::string &name)
{
  static const CellType other{CellShape::other, ""};
  if (name == "STRI65") // six nodes, with five degrees of freedom each
    return usual_cell_type(2, 6);
  if (const std::size_t n_nodes = number_after(abaqus_solids, name); n_nodes > 0)
    return usual_cell_type(3, n_nodes);
  if (const std::size_t n_nodes = number_after(abaqus_polygons, name); n_nodes > 0)
    return usual_cell_type(2, n_nodes);
  for (Scanner words(abaqus_others); !words.at_end();)
    if (name.rfind(words.word(), 0) == 0)
      return &other;
  return nullptr;
}
} // namespace perideal
