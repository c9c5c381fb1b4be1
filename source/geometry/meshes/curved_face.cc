#include "geometry/meshes/curved_face.h"

namespace perideal
{
namespace
{
/// The end of piece `k` of the edge from node `a` to node `b`. It is computed from the lesser node,
/// so that it has the same bits in both directions.
Position on_edge(const Mesh &mesh, std::uint32_t a, std::uint32_t b, const Mesh::Curve &curve,
                 int k)
{
  const double t = static_cast<double>(a < b ? k : curve.pieces - k) / curve.pieces;
  return (1 - t) * mesh.nodes()[std::min(a, b)] + t * mesh.nodes()[std::max(a, b)] +
         4 * t * (1 - t) * curve.bulge;
}

/// A triangle with six nodes or a quadrilateral with eight, as a function of two parameters.
struct QuadraticFace
{
  bool is_triangle() const { return corners.size() == 3; }

  /// The parameters of a corner. The count goes on around the face.
  Position corner_parameters(std::size_t k) const
  {
    constexpr std::array<Position, 4> square{{{0, 0, 0}, {1, 0, 0}, {1, 1, 0}, {0, 1, 0}}};
    k %= corners.size();
    return square[is_triangle() && k == 2 ? 3 : k];
  }

  Position centre_parameters() const { return (is_triangle() ? 1. / 3 : 0.5) * Position{1, 1, 0}; }

  /// The parameters must lie strictly inside the face.
  Position at(const Position &parameters) const
  {
    const double s = parameters[0];
    const double t = parameters[1];
    const std::array<double, 4> weights =
        is_triangle() ? std::array{1 - s - t, s, t, 0.}
                      : std::array{(1 - s) * (1 - t), s * (1 - t), s * t, (1 - s) * t};
    Position x{};
    for (std::size_t k = 0; k < corners.size(); ++k) {
      const double here = weights[k];
      const double next = weights[(k + 1) % corners.size()];
      const double midside = 4 * here * next / (is_triangle() ? 1 : here + next);
      x = x + here * corners[k] + midside * edges[k].bulge;
    }
    return x;
  }

  std::vector<Position> corners;
  std::vector<Mesh::Curve> edges;
};

/// Fills the outline that the last vertices of a surface form with rings of triangles that shrink
/// towards the centre of a face. `outline` has the parameters of those vertices.
void fill_with_rings(const QuadraticFace &face, const std::vector<Position> &outline, int n_rings,
                     std::uint32_t shell, Surface &surface)
{
  const auto n = static_cast<std::uint32_t>(outline.size());
  const Position centre = face.centre_parameters();
  auto outer = static_cast<std::uint32_t>(surface.vertices.size() - n);
  for (int ring = n_rings - 1; ring > 0; --ring, outer += n)
    for (std::uint32_t k = 0; k < n; ++k) {
      surface.vertices.push_back(face.at(centre + (1. * ring / n_rings) * (outline[k] - centre)));
      const std::uint32_t here = outer + k;
      const std::uint32_t next = outer + (k + 1) % n;
      surface.triangles.push_back({{here, next, next + n}, shell});
      surface.triangles.push_back({{here, next + n, here + n}, shell});
    }
  surface.vertices.push_back(face.at(centre));
  for (std::uint32_t k = 0; k < n; ++k)
    surface.triangles.push_back({{outer + n, outer + k, outer + (k + 1) % n}, shell});
}
} // namespace

void add_mesh_face(const Mesh &mesh, const std::vector<std::uint32_t> &corners, std::uint32_t shell,
                   Surface &surface)
{
  const auto next_corner = [&](std::size_t k) { return corners[(k + 1) % corners.size()]; };
  std::vector<Position> places;
  std::vector<Mesh::Curve> edges;
  int most_pieces = 1;
  for (std::size_t k = 0; k < corners.size(); ++k) {
    places.push_back(mesh.nodes()[corners[k]]);
    edges.push_back(mesh.curve(corners[k], next_corner(k)));
    most_pieces = std::max(most_pieces, edges[k].pieces);
  }
  const auto along = [&](std::size_t k, int piece) {
    return on_edge(mesh, corners[k], next_corner(k), edges[k], piece);
  };

  if (most_pieces == 1) {
    add_face(places, shell, surface);
  } else if (corners.size() == 2) {
    for (int piece = 0; piece < most_pieces; ++piece)
      add_face({along(0, piece), along(0, piece + 1)}, shell, surface);
  } else {
    const QuadraticFace face{places, edges};
    std::vector<Position> outline;
    for (std::size_t k = 0; k < corners.size(); ++k)
      for (int piece = 0; piece < edges[k].pieces; ++piece) {
        const double t = 1. * piece / edges[k].pieces;
        outline.push_back((1 - t) * face.corner_parameters(k) + t * face.corner_parameters(k + 1));
        surface.vertices.push_back(along(k, piece));
      }
    fill_with_rings(face, outline, divide_up(most_pieces, 2), shell, surface);
  }
}
} // namespace perideal
