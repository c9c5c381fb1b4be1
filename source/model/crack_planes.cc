#include "model/crack_planes.h"

#include "model/strain_fit.h"

namespace perideal
{
void CrackMemory::add(const Bond &bond, const CrackPlane &crossing, double time)
{
  const double more = weight_in_crack(bond);
  // A normal has no sign of its own. It takes that of the earlier ones, or else points to the
  // point.
  const double towards = -sign_of(dot(crossing.normal, direction_of(bond)));
  const double along = sign_of(dot(crossing.normal, normals) / (weight + more));
  const double sign = along != 0 ? along : std::copysign(1., towards);
  weight += more;
  places = places + more * crossing.place;
  normals = normals + sign * more * crossing.normal;
  side += sign * towards * more;
  times += more * time;
}

CrackMemory &CrackPlanes::at(const Tile &tile, std::uint32_t point)
{
  auto &[entries, places] = tiles_[tile.index];
  const auto [found, is_new] = places.try_emplace(point, entries.size());
  if (is_new)
    entries.push_back({point, tile.cell_of(point), {}});
  return entries[found->second].memory;
}

std::optional<CrackPlane> CrackPlanes::beside(const Tile &tile, std::uint32_t point) const
{
  const auto &[entries, places] = tiles_[tile.index];
  const auto found = places.find(point);
  return found == places.end() ? std::nullopt
                               : std::optional(entries[found->second].memory.plane());
}
} // namespace perideal
