#include "physics/contact/tools/impactor_shapes.h"

#include "kernels/updates.h"

namespace perideal
{
namespace
{
/// A part of a position, and the radius within which that part lies for points of the impactor.
struct Projection
{
  Position x;
  double radius;

  double depth() const { return radius - norm(x); }
};

/// Splits a position into the two parts that a shape limits. Those of a cylinder lie across its
/// axis and along it. A sphere limits the whole position, and its second part is zero.
std::array<Projection, 2> project(const Impactor &impactor, const Position &x)
{
  if (impactor.shape == Impactor::Shape::sphere)
    return {{{x, impactor.radius}, {{}, impactor.radius}}};
  const Position along = dot(x, impactor.axis) * impactor.axis;
  return {{{x - along, impactor.radius}, {along, impactor.length / 2}}};
}

bool is_plane(const Impactor &impactor)
{
  return impactor.shape == Impactor::Shape::plane;
}

/// The shares s of a path for which from + s·path lies within the radius, if any are positive. They
/// begin at −∞ for a path that begins within it.
std::optional<Interval> passage(const Projection &from, const Position &path)
{
  const double squared_length = dot(path, path);
  const double approach = -dot(from.x, path);
  const double clearance = dot(from.x, from.x) - from.radius * from.radius;
  const double discriminant = approach * approach - squared_length * clearance;
  if (clearance > 0 && (approach <= 0 || discriminant <= 0))
    return std::nullopt;
  const double far = approach + std::sqrt(discriminant);
  return Interval{clearance > 0 ? clearance / far : -HUGE_VAL,
                  squared_length > 0 ? far / squared_length : HUGE_VAL};
}
} // namespace

Position nearest_normal(const Impactor &impactor, const Position &x)
{
  if (is_plane(impactor))
    return impactor.normal;
  const auto [first, second] = project(impactor, x);
  return unit(first.depth() <= second.depth() ? first.x : second.x);
}

double depth_in(const Impactor &impactor, const Position &x)
{
  if (is_plane(impactor))
    return -dot(impactor.normal, x);
  const auto [first, second] = project(impactor, x);
  return std::min(first.depth(), second.depth());
}

double depth_in(const Impactor &impactor, const Position &x, const Position &shift)
{
  if (is_plane(impactor))
    return depth_in(impactor, x) + depth_in(impactor, shift);
  const std::array<Projection, 2> parts = project(impactor, x);
  const std::array<Projection, 2> shifts = project(impactor, shift);
  double depth = HUGE_VAL;
  for (std::size_t i = 0; i < parts.size(); ++i) {
    const Position moved = parts[i].x + shifts[i].x;
    const double lengths = norm(parts[i].x) + norm(moved);
    depth = std::min(depth, parts[i].depth() -
                                (lengths > 0 ? dot(shifts[i].x, parts[i].x + moved) / lengths : 0));
  }
  return depth;
}

std::optional<Position> entry_normal(const Impactor &impactor, const Position &from,
                                     const Position &path)
{
  if (is_plane(impactor))
    return depth_in(impactor, from + path) > 0 && dot(impactor.normal, path) < 0
               ? std::optional(impactor.normal)
               : std::nullopt;
  const std::array<Projection, 2> starts = project(impactor, from);
  const std::array<Projection, 2> paths = project(impactor, path);
  Interval inside{-HUGE_VAL, 1};
  std::optional<Position> entry;
  for (std::size_t i = 0; i < starts.size(); ++i) {
    const std::optional<Interval> shares = passage(starts[i], paths[i].x);
    if (!shares || shares->lowest >= 1)
      return std::nullopt;
    if (shares->lowest > inside.lowest) {
      inside.lowest = shares->lowest;
      entry = starts[i].x + shares->lowest * paths[i].x;
    }
    inside.highest = std::min(inside.highest, shares->highest);
  }
  const Position normal = entry ? unit(*entry) : nearest_normal(impactor, from);
  if (inside.lowest < inside.highest && dot(normal, path) < 0)
    return normal;
  return std::nullopt;
}

double gap_to_plane(const Impactor &impactor, const Position &normal, const Position &x)
{
  double gap = dot(normal, x);
  if (is_plane(impactor))
    return gap;
  for (const Projection &part : project(impactor, normal))
    gap -= part.radius * norm(part.x);
  return gap;
}

Position normal_clear_of(const Impactor &impactor, const Position &normal, const Position &x,
                         const Position &previous)
{
  const auto gap = [&](const Position &n) { return gap_to_plane(impactor, n, previous); };
  if (gap(normal) >= 0 || is_plane(impactor))
    return normal;
  Position clear = nearest_normal(impactor, previous);
  const double wanted = std::min(0., gap(clear));
  // The planes that are clear of a point form one range, so bisection finds the nearest of them.
  constexpr int bisections = 20;
  Position blocked = normal;
  for (int i = 0; i < bisections && gap(blocked) < wanted; ++i) {
    const Position middle = unit(blocked + clear);
    (gap(middle) >= wanted ? clear : blocked) = middle;
  }
  return std::min(gap(clear), gap_to_plane(impactor, clear, x)) > gap(normal) ? clear : normal;
}

Position half_extent(const Impactor &impactor)
{
  Position extent{};
  for (int a = 0; a < 3; ++a) {
    const double cosine = impactor.shape == Impactor::Shape::sphere ? 0 : impactor.axis[a];
    extent[a] = std::abs(cosine) * impactor.length / 2 +
                std::sqrt(std::max(0., 1 - cosine * cosine)) * impactor.radius;
  }
  return extent;
}

Box cells_behind(const Impactor &plane, double advance, const Grid &grid, const Box &box)
{
  const Position first = centre_of(grid, box.lower);
  const Position last = centre_of(grid, box.upper - Cell{1, 1, 1});
  Position deepest{};
  for (int a = 0; a < 3; ++a)
    deepest[a] = plane.normal[a] > 0 ? first[a] : last[a];
  const double depth = depth_in(plane, deepest - plane.center) + advance;
  if (!(depth > -grid.spacing))
    return {};
  Position lower = first;
  Position upper = last;
  for (int a = 0; a < 3; ++a)
    if (const double n = plane.normal[a]; n != 0)
      (n > 0 ? upper : lower)[a] =
          std::clamp(deepest[a] + std::max(0., depth) / n, first[a], last[a]);
  return cells_between(grid, lower, upper);
}
} // namespace perideal
