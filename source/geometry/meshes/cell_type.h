#pragma once

#include <array>
#include <cstdint>
#include <string_view>
#include <vector>

namespace perideal
{
/// The shapes of a mesh's cells. Corners are numbered around the base, and then around the top or
/// at the apex, as Gmsh, Abaqus and VTK all do. A cell may be mirrored.
enum class CellShape : std::uint8_t
{
  /// A point, a line, or anything else that fills no area.
  other,
  triangle,
  quadrilateral,
  tetrahedron,
  pyramid,
  prism,
  hexahedron
};

/// 3 for a solid, 2 for a polygon, and 1 for anything else.
int dimension_of(CellShape shape);

/// The faces of a solid or the edges of a polygon, each by its corners in their order around it.
const std::vector<std::vector<int>> &faces_of(CellShape shape);

/// Says which node of a cell is which, in the order in which a file lists them.
struct CellType
{
  /// A node between two corners.
  struct Midside
  {
    int place;
    std::array<int, 2> corners;
  };

  /// `order` has a word for each node: "2" is corner 2, "12" lies on the edge from corner 1 to
  /// corner 2, and "." is a node that is not needed, such as one in the middle of a face.
  CellType(CellShape cell_shape, std::string_view order);

  CellShape shape;
  std::size_t n_nodes = 0;
  /// The place of each corner in the file's list.
  std::vector<int> corners;
  std::vector<Midside> midsides;
};

/// The one among some types that has a given dimension and number of nodes, or null.
const CellType *find_cell_type(const std::vector<CellType> &types, int dimension,
                               std::size_t n_nodes);

/// The cell of first or second order with a given dimension and number of nodes, in the order that
/// Abaqus and VTK share. Returns null if there is none.
const CellType *usual_cell_type(int dimension, std::size_t n_nodes);

/// The same in Gmsh's order. Gmsh uses that order in other formats too, for a cell of second order
/// that they lack: it gives the cell the type of first order, and lists all its nodes.
const CellType *gmsh_cell_type(int dimension, std::size_t n_nodes);
} // namespace perideal
