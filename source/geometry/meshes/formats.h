#pragma once

#include "geometry/meshes/mesh.h"

#include <filesystem>
#include <string_view>

namespace perideal
{
// Each reader takes the bytes of a file and the dimension of the body. It throws a
// std::runtime_error that says what is wrong with the file. doc/geometry.md says what becomes a
// label or a group in each format.

/// Reads Gmsh's formats 2, 4.0 and 4.1, as text or binary.
Mesh read_gmsh(std::string_view bytes, int dim);

/// Reads an input file of Abaqus. The files that it includes are found from its path.
Mesh read_abaqus(std::string_view text, const std::filesystem::path &file, int dim);

/// Reads an unstructured grid or polygons in any version of VTK's legacy format, as text or binary.
Mesh read_legacy_vtk(std::string_view bytes, int dim);

/// Reads an unstructured grid in VTK's XML format, with any encoding and compression.
Mesh read_vtu(std::string_view bytes, int dim);

/// Reads an I-DEAS universal file.
Mesh read_unv(std::string_view text, int dim);
} // namespace perideal
