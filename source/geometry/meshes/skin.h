#pragma once

#include "geometry/meshes/mesh.h"

#include <perideal/grid/geometry_source.h>

namespace perideal
{
/// The part that the cells of a mesh fill. Only its skin is kept: the faces that no two cells of
/// one zone share. Cells that hang together by such shared faces get one shell, so pieces of a mesh
/// that overlap are united.
std::shared_ptr<const GeometrySource> part_of(const Mesh &mesh);
} // namespace perideal
