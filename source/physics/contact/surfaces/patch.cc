#include "physics/contact/surfaces/patch.h"

#include "physics/contact/springs/spring.h"

namespace perideal
{
namespace
{
/// A plane is fitted to the cells within the root of this many spacings.
constexpr int squared_fit_radius = 8;

/// Gives a patch the plane that has the cells `inside` behind it and those `outside` before it, if
/// there is one.
void fit_plane(const std::vector<Position> &inside, const std::vector<Position> &outside,
               Patch &patch)
{
  // A curved surface may stray from the plane by this many cells.
  constexpr double tolerance = 0.35;
  // Within 8°, a face counts as lying along the grid.
  constexpr double along_grid = 0.99;
  Position normal{};
  for (const Position &offset : outside)
    normal = normal + (squared_fit_radius + 2 - dot(offset, offset)) * offset;
  if (normal == Position{})
    return;
  normal = unit(normal);
  for (int a = 0; a < 3; ++a)
    if (std::abs(normal[a]) > along_grid)
      normal = std::copysign(1., normal[a]) * step_along(a);

  double behind = 0;
  double before = HUGE_VAL;
  for (const Position &offset : inside)
    behind = std::max(behind, dot(normal, offset));
  for (const Position &offset : outside)
    before = std::min(before, dot(normal, offset));
  if (before > behind - tolerance) {
    patch.normal = normal;
    patch.depth = (behind + before) / 2;
  }
}

std::optional<Gap> gap_to_links(const Position &arm, const Posed &other, double spacing)
{
  Position rest = arm;
  for (int a = 0; a < 3; ++a)
    if (const Position &edge = other.pose.edges[a]; edge != Position{})
      rest = rest - std::clamp(dot(arm, edge) / dot(edge, edge),
                               other.patch.links.has(a, 0) ? -0.5 : 0,
                               other.patch.links.has(a, 1) ? 0.5 : 0) *
                        edge;
  const double distance = norm(rest);
  if (!(distance > 0))
    return std::nullopt;
  return Gap{distance - spacing, (1 / distance) * rest};
}

/// The normal of the plane on which two patches meet, of which one at least is inclined. A face
/// along the grid knows its normal exactly.
Position common_normal(const Posed &own, const Posed &other)
{
  if (other.patch.has_plane() && !other.patch.is_inclined())
    return unit(other.pose.normal);
  if (own.patch.has_plane() && !own.patch.is_inclined())
    return -1. * unit(own.pose.normal);
  return unit(other.pose.normal - own.pose.normal);
}
} // namespace

Patch patch_at(const Neighbourhood &neighbourhood, const Cell &cell)
{
  const Body &body = neighbourhood.body();
  const int material = body.materials().at(neighbourhood.point_at(cell));
  Patch patch{cell};
  patch.stiffness = body.family().total() * body.factors().interior() *
                    body.materials().stiffness(material, material);
  const Links links = links_of(neighbourhood, cell);
  if (!links.give_frame(body.dim()))
    return patch;
  patch.links = links;

  const std::vector<Bond> &family = body.family().bonds();
  std::vector<bool> holds;
  while (holds.size() < family.size() &&
         dot(family[holds.size()].offset, family[holds.size()].offset) <= squared_fit_radius)
    holds.push_back(false);
  neighbourhood.for_each_bond_among(
      cell, holds.size(), [](std::uint32_t i) { return i; },
      [&](const Neighbour &neighbour) { holds[neighbour.index] = !neighbour.is_broken(); });
  std::vector<Position> inside;
  std::vector<Position> outside;
  for (std::size_t i = 0; i < holds.size(); ++i)
    (holds[i] ? inside : outside).push_back(1. * family[i].offset);
  fit_plane(inside, outside, patch);
  return patch;
}

Pose pose_of(const Patch &patch, const Linkage &linkage, const Grid &grid, const double *u)
{
  Pose pose{linkage.displacement(u, grid.dimension),
            rest_edges(patch.links, grid.spacing) + linkage.edge_changes(u, grid.dimension)};
  if (patch.has_plane())
    pose.normal = rotation_of(pose.edges, grid.dimension, grid.spacing)(patch.normal);
  return pose;
}

Patch reflected(Patch patch, const Reflection &reflection)
{
  patch.cell = reflection(patch.cell);
  patch.normal = reflection.turned(patch.normal);
  for (int a = 0; a < 3; ++a)
    if (reflection.sign[a] < 0 && patch.links.count(a) == 1)
      patch.links.bits ^= 3U << (2 * a);
  return patch;
}

Pose reflected(const Pose &pose, const Reflection &reflection)
{
  Pose image{reflection.turned(pose.displacement), {}, reflection.turned(pose.normal)};
  for (int a = 0; a < 3; ++a)
    image.edges[a] = 1. * reflection.sign[a] * reflection.turned(pose.edges[a]);
  return image;
}

std::optional<Gap> gap_between(const Posed &own, const Posed &other, double spacing)
{
  // Planes that are more than 37° from facing each other meet at an edge.
  constexpr double facing = -0.8;
  // The points of a plane lie so close that each place on it is within this many cells of one.
  constexpr double patch_radius = 0.9;
  // A point that lies deeper behind a plane belongs to the far side of a thin part.
  constexpr double deepest = 0.3;

  const Position arm = arm_between(own, other, spacing);
  if ((!own.patch.is_inclined() && !other.patch.is_inclined()) ||
      (own.patch.has_plane() && other.patch.has_plane() &&
       dot(own.pose.normal, other.pose.normal) > facing))
    return gap_to_links(arm, other, spacing);
  const Position normal = common_normal(own, other);
  const double height = dot(normal, arm);
  if (!(height > -deepest * spacing && norm(across(normal, arm)) <= patch_radius * spacing))
    return std::nullopt;
  return Gap{height - (own.patch.depth + other.patch.depth) * spacing, normal, true};
}
} // namespace perideal
