#include "model/bond_factors.h"

#include "grid/point_index.h"
#include "model/listed_corrections.h"

namespace perideal
{
BondFactors::BondFactors(SurfaceCorrection correction, const Shape &shape,
                         const Materials &materials, double shear_modulus)
    : materials_(materials), deviations_(shape.points, shape.family.bonds().size())
{
  if (correction == SurfaceCorrection::volume)
    correct_by_volume(shape);
  else if (correction != SurfaceCorrection::none)
    list_deviations(correction, shape, shear_modulus);
}

void BondFactors::correct_by_volume(const Shape &shape)
{
  volume_field_ = share_of_family(
      shape, [&](const Bond &bond) { return bond.volume_fraction / shape.family.volume(); });
  double *const volumes = values(*volume_field_);
  // A point without bonds has φ = 0, but never uses it. Set it to 1, so that it does not widen the
  // range that the Cauchy kernel must cover.
  std::replace(volumes, volumes + shape.points.n_known_points(), 0., 1.);
  double lowest = 1;
  for (std::size_t point = 0; point < shape.points.n_owned_points(); ++point)
    lowest = std::min(lowest, volumes[point]);
  lowest = shape.points.communicator().min(lowest);
  volumes_ = volumes;
  largest_ = 1 / lowest;
  cauchy_.emplace(lowest);
}

void BondFactors::list_deviations(SurfaceCorrection correction, const Shape &shape,
                                  double shear_modulus)
{
  const ListedCorrection listed(correction, shape, shear_modulus);
  const std::vector<Bond> &family = shape.family.bonds();
  interior_ = listed.interior();
  std::vector<double> largest(shape.points.tiles().size() + 1);
  shape.points.for_each_tile([&](const Tile &tile) {
    const ListedCorrection::Finder find = listed.finder_for(tile);
    if (!find)
      return;
    const PointIndex index(shape.points, tile);
    double most = 0;
    deviations_.add(tile, [&](std::size_t segment, WeightLists::Dense &weights) {
      bool any = false;
      const ListedCorrection::Receiver receive = [&](const Cell &cell, std::uint32_t bond,
                                                     double deviation) {
        weights[bond].value[tile.lane_of(cell)] =
            deviation * materials_.stiffness(materials_.at(index(cell)),
                                             materials_.at(index(cell + family[bond].offset)));
        most = std::max(most, deviation);
        any = true;
      };
      for_each_lane(tile.lanes(segment), [&](int lane) {
        find(tile.first_cell_of(segment) + Cell{lane, 0, 0}, receive);
      });
      return any;
    });
    largest[tile.index] = most;
  });
  deviations_.seal();
  largest_ = interior_ +
             shape.points.communicator().max(*std::max_element(largest.begin(), largest.end()));
}
} // namespace perideal
