#include "model/facet.h"

namespace perideal
{
namespace
{
/// Orients a normal so that its last non-zero component is positive.
Position upward(const Position &normal)
{
  int last = 2;
  while (last > 0 && std::abs(normal[last]) <= geometric_tolerance)
    --last;
  return std::copysign(1., normal[last]) * normal;
}
} // namespace

bool Facet::is_within(double distance, const Position &x) const
{
  return std::abs(above.height(x)) <= distance &&
         std::all_of(borders.begin(), borders.end(),
                     [&](const HalfSpace &border) { return border.height(x) >= -distance; });
}

bool Facet::cuts(Position a, Position b) const
{
  if (above.holds(a) == above.holds(b))
    return false;
  if (above.holds(a))
    std::swap(a, b); // so that both ends of a bond do the same arithmetic
  const double share = std::min(1., above.height(a) / (above.height(a) - above.height(b)));
  const Position crossing = a + share * (b - a);
  return std::all_of(borders.begin(), borders.end(),
                     [&](const HalfSpace &border) { return border.holds(crossing); });
}

Facet segment_facet(const Position &from, const Position &to)
{
  const Position along = unit(to - from);
  return {{to, upward({-along[1], along[0], 0})}, {{from, along}, {to, -1. * along}}};
}

Facet polygon_facet(const std::vector<Position> &vertices, const Position &normal)
{
  Facet facet{{vertices[0], upward(normal)}, {}};
  for (std::size_t i = 0; i < vertices.size(); ++i) {
    const Position along = vertices[(i + 1) % vertices.size()] - vertices[i];
    facet.borders.push_back({vertices[i], unit(cross(normal, along))});
  }
  return facet;
}
} // namespace perideal
