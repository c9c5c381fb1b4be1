#include "physics/stress_laws/overstrained_bonds.h"

#include "kernels/updates.h"
#include "model/strength.h"

namespace perideal
{
OverstrainedBonds::OverstrainedBonds(const Body &body, const Function &no_fail_region)
    : body_(body), inverse_failure_strains_(body.points().n_known_points()),
      windows_([&layout = body.layout()] { return std::make_unique<Window>(layout, 2); })
{
  const std::vector<bool> must_hold = no_fail_points(body.points(), no_fail_region);
  std::vector<double> of_materials;
  for (const Material &material : body.materials().given())
    of_materials.push_back(1 / material.failure_strain.value_or(HUGE_VAL));
  greatest_inverse_ = *std::max_element(of_materials.begin(), of_materials.end());
  for (std::size_t point = 0; point < inverse_failure_strains_.size(); ++point)
    inverse_failure_strains_[point] =
        must_hold[point] ? -1 : of_materials[body.materials().at(point)];
}

double OverstrainedBonds::search(const Tile &tile, const double *plastic_strain, double floor,
                                 std::vector<Found> &found) const
{
  // One end of such a bond has at least the mean, so all of them lie near this box.
  const WindowLayout &layout = body_.layout();
  const Box reached = tile.box().grown(layout.reach);
  const double least = floor / greatest_inverse_;
  Box near;
  body_.points().for_each_tile_meeting(reached, [&](const Tile &other) {
    const double *const strain = plastic_strain + other.offset(1, 0);
    other.for_each_point(reached, [&](const Cell &cell, std::uint32_t point) {
      if (strain[point] >= least)
        near = near.hull(Box::around(cell).grown(layout.reach));
    });
  });
  if (near.empty())
    return 0;

  const auto window = windows_.borrow();
  double *const strains = window->origin();
  double *const inverses = strains + layout.component;
  body_.points().gather(tile, plastic_strain, 1, 0, strains);
  body_.points().gather(tile, inverse_failure_strains_.data(), 1, -1, inverses);
  const std::vector<Bond> &family = body_.family().bonds();
  double highest = 0;
  tile.for_each_segment(layout, [&](std::size_t segment, std::ptrdiff_t shift) {
    const Cell first = tile.first_cell_of(segment);
    if (near.intersection({first, first + Cell{segment_length, 1, 1}}).empty())
      return;
    const LaneMask *const intact = body_.removed().intact_lanes(tile, segment);
    RemovedBonds::List list;
    for (std::uint32_t index = 0; index < family.size(); ++index) {
      LaneMask lanes = 0;
      for_each_lane(tile.lanes(segment) & intact[index], [&](int lane) {
        const std::ptrdiff_t p = shift + lane;
        const std::ptrdiff_t q = p + family[index].shift;
        const double share = (strains[p] + strains[q]) / 2 * std::max(inverses[p], inverses[q]);
        if (share < floor || std::min(inverses[p], inverses[q]) < 0)
          return;
        highest = std::max(highest, share);
        lanes |= share >= 1 ? lane_bit(lane) : 0;
      });
      if (lanes != 0)
        list.push_back({index, lanes});
    }
    if (!list.empty())
      found.push_back({segment, std::move(list)});
  });
  return highest;
}

double OverstrainedBonds::search(const Vector &plastic_strain, double floor,
                                 std::vector<std::vector<Found>> &found) const
{
  const PointSet &points = body_.points();
  const double *const strain = values(plastic_strain);
  found.assign(points.tiles().size(), {});
  std::vector<double> highest(points.tiles().size() + 1);
  const auto highest_of_all = [&] {
    return body_.communicator().max(*std::max_element(highest.begin(), highest.end()));
  };
  points.for_each_tile([&](const Tile &tile) {
    const double *const first = strain + tile.place.first;
    highest[tile.index] = bounds_of(tile.size(), first).highest;
  });
  if (highest_of_all() < floor / greatest_inverse_)
    return 0;
  body_.fields().sweep(plastic_strain, [&](const Tile &tile) {
    highest[tile.index] = search(tile, strain, floor, found[tile.index]);
  });
  return highest_of_all();
}
} // namespace perideal
