#pragma once

#include <perideal/grid/geometry_source.h>

#include <string_view>
#include <vector>

namespace perideal
{
/// The choices for Geometry/Format.
const std::vector<std::string> &geometry_formats();

// The built-in formats, from the bytes of a file. They throw a std::runtime_error that says what is
// wrong with them.

std::shared_ptr<const GeometrySource> read_stl(std::string_view bytes, int dim);
std::shared_ptr<const GeometrySource> read_npy(std::string bytes, int dim);
/// `ending` tells GridIn the format.
std::shared_ptr<const GeometrySource> read_mesh(const std::string &bytes, const std::string &ending,
                                                int dim);
} // namespace perideal
