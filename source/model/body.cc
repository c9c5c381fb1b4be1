#include "model/body.h"

#include "model/bond_count.h"
#include "model/cracks.h"
#include "model/gaps.h"
#include "model/materials.h"

#include <atomic>

namespace perideal
{
void check(const BodyParameters &parameters)
{
  check(parameters.grid);
  check(parameters.model, parameters.grid);
  check(parameters.materials, parameters.model, parameters.grid.dimension);
}

Body::Body(const BodyParameters &parameters, const Cell &tile_shape,
           const Communicator &communicator)
    : workload_(workload_of(parameters.grid, parameters.model)),
      material_(parameters.materials.at(0)), points_(parameters.grid, parameters.geometry.region,
                                                     tile_shape, workload_.reach, communicator),
      fields_(points_), family_(grid(), parameters.model,
                                shear_modulus(material_, parameters.model, dim()), layout()),
      critical_stretch_(perideal::critical_stretch(material_.strength, family_)), removed_(points_)
{
  check_coverage(material_, points_);
  std::atomic<std::int64_t> ends = 0;
  points_.for_each_tile([&](const Tile &tile) {
    ends += count_bond_ends(points_, tile, family_.bonds());
    if (parameters.geometry.cut_bonds_across_gaps)
      ends -= cut_bonds_across_gaps(points_, tile, family_.bonds(), removed_);
  });
  n_bonds_ = communicator.sum(ends.load()) / 2;
  for (const Crack &crack : parameters.cracks)
    cut_crack(points_, family_.bonds(), crack, removed_);
  n_precut_bonds_ = n_broken_bonds();
}

std::int64_t Body::n_broken_bonds() const
{
  return communicator().sum(removed_.n_broken_ends()) / 2 - n_precut_bonds_;
}
} // namespace perideal
