#pragma once

#include "geometry/meshes/mesh.h"
#include "geometry/surface.h"

namespace perideal
{
/// Adds a face of a mesh to a surface, given the nodes of its corners in their order around it. A
/// face with curved edges gets enough triangles to follow them. Each edge is cut at the same places
/// for all its faces, so a closed shell stays closed.
void add_mesh_face(const Mesh &mesh, const std::vector<std::uint32_t> &corners, std::uint32_t shell,
                   Surface &surface);
} // namespace perideal
