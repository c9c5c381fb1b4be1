#include "geometry/readers.h"

#include "base/registry.h"
#include "geometry/file_bytes.h"
#include "geometry/meshes/formats.h"
#include "geometry/meshes/skin.h"
#include "geometry/scanner.h"

#include <perideal/base/errors.h>

#include <boost/algorithm/string/case_conv.hpp>

namespace perideal
{
namespace
{
std::string ending_of(const std::filesystem::path &file)
{
  const std::string ending =
      boost::to_lower_copy(file.extension().string(), std::locale::classic());
  return ending.empty() ? "" : ending.substr(1);
}

std::string nonempty_bytes_of(const std::filesystem::path &file)
{
  std::string bytes = bytes_of(file);
  if (bytes.empty())
    throw std::runtime_error("it is empty");
  return bytes;
}

std::shared_ptr<const GeometrySource> read_mesh(const std::filesystem::path &file, int dim)
{
  const std::string bytes = narrowed(nonempty_bytes_of(file));
  const std::string ending = ending_of(file);
  if (ending == "msh")
    return part_of(read_gmsh(bytes, dim));
  if (ending == "vtk")
    return part_of(read_legacy_vtk(bytes, dim));
  if (ending == "unv")
    return part_of(read_unv(bytes, dim));
  if (ending == "vtu" && bytes.find("<dealiiData") == std::string::npos)
    return part_of(read_vtu(bytes, dim));
  // Abaqus and AVS share an ending, but only the former's files begin with a star.
  if (ending == "inp" && Scanner(bytes).word().substr(0, 1) == "*")
    return part_of(read_abaqus(bytes, file, dim));
  if (ending == "vtu" || ending == "inp" || ending == "ucd" || ending == "xda" || ending == "dat")
    return read_with_grid_in(bytes, ending, dim);
  throw std::runtime_error("its ending is unknown. Use .stl, .npy, or a mesh: .msh, .vtk, .vtu, "
                           ".unv, .inp, .ucd, .xda or .dat");
}

Registry<GeometryReader> &readers()
{
  static Registry<GeometryReader> registry = [] {
    Registry<GeometryReader> built_in("Geometry/Format", {"auto"});
    built_in.add("stl",
                 [](const auto &file, int dim) { return read_stl(nonempty_bytes_of(file), dim); });
    built_in.add("npy",
                 [](const auto &file, int dim) { return read_npy(nonempty_bytes_of(file), dim); });
    built_in.add("mesh", read_mesh);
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
} // namespace perideal
