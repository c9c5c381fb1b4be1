#include "physics/contact/impulses/friction.h"

#include "physics/contact/springs/spring.h"
#include "physics/contact/tools/impactor.h"

namespace perideal
{
bool renew_friction(const PointSet &points, const std::vector<Impactor> &impactors,
                    const std::vector<Position> &changes, StruckPoints &struck)
{
  if (std::all_of(impactors.begin(), impactors.end(),
                  [](const Impactor &impactor) { return impactor.friction == 0; }))
    return false;
  std::vector<std::int64_t> counts(impactors.size());
  for (const auto &of_tile : struck)
    for (const auto &[number, point] : of_tile)
      for (const Contact &contact : point.contacts)
        counts[contact.impactor] += contact.impulse > 0 ? 1 : 0;
  counts = points.communicator().sum(std::move(counts));

  std::vector<std::vector<std::pair<Contact *, Position>>> renewed(struck.size());
  const std::vector<double> sums = points.sum(2, [&](const Tile &tile, double *sum) {
    for (auto &[number, point] : struck[tile.index])
      for (Contact &contact : point.contacts) {
        const std::size_t i = contact.impactor;
        const Impactor &impactor = impactors[i];
        // All points of a free impactor may pull it the same way at once, and all contacts their
        // point. With the sum of those compliances, no round overshoots.
        const double compliance =
            static_cast<double>(point.contacts.size()) *
                *std::max_element(point.inverse_mass.begin(), point.inverse_mass.end()) +
            (is_driven(impactor) ? 0 : static_cast<double>(counts[i] + 1) / impactor.mass);
        const Position slip =
            across(contact.normal, point.velocity() - (impactor.velocity + changes[i]));
        const Position friction = limited(contact.friction - (1 / compliance) * slip,
                                          impactor.friction * contact.impulse);
        sum[0] += norm(friction - contact.friction);
        sum[1] += impactor.friction * contact.impulse;
        renewed[tile.index].emplace_back(&contact, friction);
      }
  });
  constexpr double tolerance = 1e-4;
  if (!(sums[0] > tolerance * sums[1]))
    return false;
  for (const auto &of_tile : renewed)
    for (const auto &[contact, friction] : of_tile)
      contact->friction = friction;
  return true;
}
} // namespace perideal
