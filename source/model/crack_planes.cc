#include "model/crack_planes.h"

namespace perideal
{
void CrackMemory::add(const Bond &bond, const CrackPlane &crossing, double time)
{
  const double more = weight_in_crack(bond);
  const Position normal = std::copysign(1., dot(crossing.normal, normals)) * crossing.normal;
  weight += more;
  places = places + more * crossing.place;
  normals = normals + more * normal;
  side -= std::copysign(more, dot(normal, bond.xi));
  times += more * time;
}
} // namespace perideal
