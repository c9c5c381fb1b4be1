#include "grid/sources/readers.h"

#include "base/registry.h"
#include "grid/grid.h"

#include <boost/algorithm/string/case_conv.hpp>

#include <fstream>

namespace perideal
{
namespace
{
constexpr std::uintmax_t largest_geometry_file = std::uintmax_t{4} << 30;

std::string ending_of(const std::filesystem::path &file)
{
  const std::string ending =
      boost::to_lower_copy(file.extension().string(), std::locale::classic());
  return ending.empty() ? "" : ending.substr(1);
}

std::string bytes_of(const std::filesystem::path &file)
{
  std::error_code error;
  const std::uintmax_t size = std::filesystem::file_size(file, error);
  if (error)
    throw std::runtime_error(error.message());
  if (size == 0)
    throw std::runtime_error("it is empty");
  if (size > largest_geometry_file)
    throw std::runtime_error("it has " + bytes_as_text(static_cast<double>(size)) +
                             ", and is too large: a geometry file may have 4 GiB");
  std::string bytes(size, '\0');
  if (!std::ifstream(file, std::ios::binary).read(bytes.data(), static_cast<std::streamsize>(size)))
    throw std::runtime_error(std::generic_category().message(errno));
  return bytes;
}

Registry<GeometryReader> &readers()
{
  static Registry<GeometryReader> registry = [] {
    Registry<GeometryReader> built_in("Geometry/Format", {"auto"});
    built_in.add("stl", [](const auto &file, int dim) { return read_stl(bytes_of(file), dim); });
    built_in.add("npy", [](const auto &file, int dim) { return read_npy(bytes_of(file), dim); });
    built_in.add("mesh", [](const auto &file, int dim) {
      return read_mesh(bytes_of(file), ending_of(file), dim);
    });
    return built_in;
  }();
  return registry;
}
} // namespace

const std::vector<std::string> &geometry_formats()
{
  return readers().names();
}

void register_geometry_source(const std::string &name, GeometryReader reader)
{
  readers().add(name, std::move(reader));
}

std::shared_ptr<const GeometrySource> read_geometry_file(const std::filesystem::path &file,
                                                         int dimension, const std::string &format)
{
  readers().check(format);
  const GeometryReader *const reader =
      readers().plugin(format == "auto" ? ending_of(file) : format);
  try {
    return (reader != nullptr ? *reader : *readers().plugin("mesh"))(file, dimension);
  } catch (const std::exception &error) {
    throw InputError("Geometry/File", "cannot use '" + file.string() + "': " + error.what() + ".");
  }
}

Grid grid_around(const GeometrySource &source, int dimension, double spacing)
{
  require_positive(spacing, "Grid/Spacing");
  const std::array<Position, 2> corners = source.corners(spacing);
  Grid grid{dimension, {}, spacing};
  for (int a = 0; a < dimension; ++a) {
    const double size = corners[1][a] - corners[0][a];
    const double count = std::max(1., std::ceil(size / spacing * (1 - typing_tolerance)));
    if (!(count < 1e9))
      throw InputError("Grid/Spacing",
                       concat("gives ", count, " points along ", "xyz"[a], ", where the part is ",
                              size, " long. Are its units those of the deck?"));
    grid.points[a] = static_cast<int>(count);
    const double spare = count * spacing - size;
    grid.lower_corner[a] = corners[0][a] - (spare > typing_tolerance * size ? spare / 2 : 0);
  }
  return grid;
}
} // namespace perideal
