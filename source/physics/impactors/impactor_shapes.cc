#include "physics/impactors/impactor_shapes.h"

namespace perideal
{
namespace
{
std::optional<Contact> contact_with_ball(double radius, const Position &from, const Position &to)
{
  // The path meets the surface where |from + s·path|² = radius².
  const Position path = to - from;
  const double approach = -dot(from, path);
  const double clearance = std::max(0., dot(from, from) - radius * radius);
  const double discriminant = approach * approach - dot(path, path) * clearance;
  if (approach > 0 && discriminant > 0) {
    const double s = clearance / (approach + std::sqrt(discriminant));
    const Position normal = unit(from + s * path);
    // It is too deep for the nearest surface to be the right one.
    if (s <= 1 && dot(to, normal) < radius / 2)
      return Contact{radius * normal, normal};
  }
  if (const double distance = norm(to); distance < radius && distance > 0)
    return Contact{(radius / distance) * to, unit(to)};
  return std::nullopt;
}

/// A position in a cylinder's own terms.
struct Cylindrical
{
  Cylindrical(const Impactor &impactor, const Position &x)
      : along(dot(x, impactor.axis)), across(x - along * impactor.axis),
        below_end(impactor.length / 2 - std::abs(along)), below_side(impactor.radius - norm(across))
  {
  }

  double along;
  Position across;
  double below_end;
  double below_side;
};

std::optional<Contact> contact_with_cylinder(const Impactor &impactor, const Position &from,
                                             const Position &to)
{
  const Cylindrical start(impactor, from);
  const Cylindrical end(impactor, to);
  if (start.below_end < start.below_side) {
    const Position normal = std::copysign(1., start.along) * impactor.axis;
    if (end.below_side > 0 && dot(to, normal) < impactor.length / 2)
      return Contact{end.across + (impactor.length / 2) * normal, normal};
    return std::nullopt;
  }
  if (end.below_end <= 0)
    return std::nullopt;
  std::optional<Contact> contact = contact_with_ball(impactor.radius, start.across, end.across);
  if (contact)
    contact->position = contact->position + end.along * impactor.axis;
  return contact;
}
} // namespace

std::optional<Contact> find_contact(const Impactor &impactor, const Position &from,
                                    const Position &to)
{
  return impactor.shape == Impactor::Shape::sphere ? contact_with_ball(impactor.radius, from, to)
                                                   : contact_with_cylinder(impactor, from, to);
}

double depth_in(const Impactor &impactor, const Position &x)
{
  if (impactor.shape == Impactor::Shape::sphere)
    return impactor.radius - norm(x);
  const Cylindrical place(impactor, x);
  return std::min(place.below_end, place.below_side);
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
} // namespace perideal
