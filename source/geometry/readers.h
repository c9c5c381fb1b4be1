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

/// The formats that are left to deal.II's GridIn.
enum class GridInFormat
{
  ucd,
  xda,
  tecplot,
  /// A .vtu file into which deal.II has serialised a whole triangulation.
  serialised_vtu
};

std::shared_ptr<const GeometrySource> read_with_grid_in(const std::string &bytes,
                                                        GridInFormat format, int dim);
} // namespace perideal
