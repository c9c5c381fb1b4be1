#include "geometry/meshes/cell_type.h"

#include "geometry/scanner.h"

namespace perideal
{
int dimension_of(CellShape shape)
{
  return shape >= CellShape::tetrahedron ? 3 : shape >= CellShape::triangle ? 2 : 1;
}

const std::vector<std::vector<int>> &faces_of(CellShape shape)
{
  static const std::array<std::vector<std::vector<int>>, 7> faces{{
      {},
      {{0, 1}, {1, 2}, {2, 0}},
      {{0, 1}, {1, 2}, {2, 3}, {3, 0}},
      {{0, 1, 2}, {0, 1, 3}, {1, 2, 3}, {2, 0, 3}},
      {{0, 1, 2, 3}, {0, 1, 4}, {1, 2, 4}, {2, 3, 4}, {3, 0, 4}},
      {{0, 1, 2}, {3, 4, 5}, {0, 1, 4, 3}, {1, 2, 5, 4}, {2, 0, 3, 5}},
      {{0, 1, 2, 3}, {4, 5, 6, 7}, {0, 1, 5, 4}, {1, 2, 6, 5}, {2, 3, 7, 6}, {3, 0, 4, 7}},
  }};
  return faces[static_cast<std::size_t>(shape)];
}

CellType::CellType(CellShape cell_shape, std::string_view order) : shape(cell_shape)
{
  for (Scanner words(order); !words.at_end(); ++n_nodes) {
    const std::string_view word = words.word();
    const auto place = static_cast<int>(n_nodes);
    if (word.size() == 2) {
      midsides.push_back({place, {word[0] - '0', word[1] - '0'}});
    } else if (word != ".") {
      const std::size_t corner = word[0] - '0';
      corners.resize(std::max(corners.size(), corner + 1));
      corners[corner] = place;
    }
  }
}

const CellType *find_cell_type(const std::vector<CellType> &types, int dimension,
                               std::size_t n_nodes)
{
  for (const CellType &type : types)
    if (type.n_nodes == n_nodes && dimension_of(type.shape) == dimension)
      return &type;
  return nullptr;
}

const CellType *usual_cell_type(int dimension, std::size_t n_nodes)
{
  static const std::vector<CellType> types{
      {CellShape::triangle, "0 1 2"},
      {CellShape::triangle, "0 1 2 01 12 20"},
      {CellShape::triangle, "0 1 2 01 12 20 ."},
      {CellShape::quadrilateral, "0 1 2 3"},
      {CellShape::quadrilateral, "0 1 2 3 01 12 23 30"},
      {CellShape::quadrilateral, "0 1 2 3 01 12 23 30 ."},
      {CellShape::tetrahedron, "0 1 2 3"},
      {CellShape::tetrahedron, "0 1 2 3 01 12 20 03 13 23"},
      {CellShape::pyramid, "0 1 2 3 4"},
      {CellShape::pyramid, "0 1 2 3 4 01 12 23 30 04 14 24 34"},
      {CellShape::pyramid, "0 1 2 3 4 01 12 23 30 04 14 24 34 ."},
      {CellShape::pyramid, "0 1 2 3 4 01 12 23 30 04 14 24 34 . . . . . ."},
      {CellShape::prism, "0 1 2 3 4 5"},
      {CellShape::prism, "0 1 2 3 4 5 01 12 20 34 45 53 03 14 25"},
      {CellShape::prism, "0 1 2 3 4 5 01 12 20 34 45 53 03 14 25 . . ."},
      {CellShape::hexahedron, "0 1 2 3 4 5 6 7"},
      {CellShape::hexahedron, "0 1 2 3 4 5 6 7 01 12 23 30 45 56 67 74 04 15 26 37"},
      {CellShape::hexahedron, "0 1 2 3 4 5 6 7 01 12 23 30 45 56 67 74 04 15 26 37 . . . ."},
      {CellShape::hexahedron, "0 1 2 3 4 5 6 7 01 12 23 30 45 56 67 74 04 15 26 37 . . . . . . ."}};
  return find_cell_type(types, dimension, n_nodes);
}

const CellType *gmsh_cell_type(int dimension, std::size_t n_nodes)
{
  static const std::vector<CellType> unusual{
      {CellShape::tetrahedron, "0 1 2 3 01 12 20 03 23 13"},
      {CellShape::pyramid, "0 1 2 3 4 01 03 04 12 14 23 24 34"},
      {CellShape::pyramid, "0 1 2 3 4 01 03 04 12 14 23 24 34 ."},
      {CellShape::prism, "0 1 2 3 4 5 01 02 03 12 14 25 34 35 45"},
      {CellShape::prism, "0 1 2 3 4 5 01 02 03 12 14 25 34 35 45 . . ."},
      {CellShape::hexahedron, "0 1 2 3 4 5 6 7 01 03 04 12 15 23 26 37 45 47 56 67"},
      {CellShape::hexahedron, "0 1 2 3 4 5 6 7 01 03 04 12 15 23 26 37 45 47 56 67 . . . . . . ."}};
  const CellType *const type = find_cell_type(unusual, dimension, n_nodes);
  return type != nullptr ? type : usual_cell_type(dimension, n_nodes);
}
} // namespace perideal
