#pragma once

#include "grid/fields.h"
#include "model/family.h"
#include "model/removed_bonds.h"

namespace perideal
{
/// What a body is made from.
struct BodyParameters
{
  Grid grid;
  Geometry geometry;
  Model model;
  std::vector<Material> materials;
  std::vector<Crack> cracks;
};

/// Throws an InputError for parameters that make no sense. It is quick, whatever the grid.
void check(const BodyParameters &parameters);

/// The discrete model: points, the bonds between them, and which of those still hold.
class Body
{
public:
  Body(const BodyParameters &parameters, const Cell &tile_shape, const Communicator &communicator);
  Body(const Body &) = delete;
  Body &operator=(const Body &) = delete;

  const Grid &grid() const { return points_.grid(); }
  int dim() const { return points_.dim(); }
  const Workload &workload() const { return workload_; }
  const PointSet &points() const { return points_; }
  const WindowLayout &layout() const { return points_.layout(); }
  const Communicator &communicator() const { return points_.communicator(); }
  const Fields &fields() const { return fields_; }
  const Family &family() const { return family_; }
  const Material &material() const { return material_; }
  double critical_stretch() const { return critical_stretch_; }

  const RemovedBonds &removed() const { return removed_; }
  RemovedBonds &removed() { return removed_; }

  /// These count each pair of points once, on all ranks. Bonds include the pre-cut ones.
  std::int64_t n_bonds() const { return n_bonds_; }
  std::int64_t n_precut_bonds() const { return n_precut_bonds_; }
  /// Since the start. All ranks must call it.
  std::int64_t n_broken_bonds() const;

private:
  Workload workload_;
  Material material_;
  PointSet points_;
  Fields fields_;
  Family family_;
  double critical_stretch_;
  RemovedBonds removed_;
  std::int64_t n_bonds_ = 0;
  std::int64_t n_precut_bonds_ = 0;
};
} // namespace perideal
