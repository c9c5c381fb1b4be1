#pragma once

#include <perideal/grid/geometry_source.h>

#include <vector>

namespace perideal
{
/// The choices for Geometry/Format.
const std::vector<std::string> &geometry_formats();

// The built-in formats, from the bytes of a file. They throw a std::runtime_error that says what is
// wrong with them.

std::shared_ptr<const GeometrySource> read_stl(const std::string &bytes, int dim);
std::shared_ptr<const GeometrySource> read_npy(std::string bytes, int dim);

/// Reads the formats that are left to deal.II's GridIn, which knows them by the endings of their
/// files. A "vtu" must be one into which deal.II has serialised a whole triangulation.
std::shared_ptr<const GeometrySource> read_with_grid_in(const std::string &bytes,
                                                        const std::string &ending, int dim);
} // namespace perideal
