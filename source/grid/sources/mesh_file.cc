#include "base/encoding.h"
#include "base/text.h"
#include "grid/sources/readers.h"

#include <deal.II/grid/grid_in.h>
#include <deal.II/grid/tria.h>

#include <algorithm>
#include <iterator>
#include <map>

namespace perideal
{
namespace
{
/// GridIn trusts the counts of a Gmsh file, and goes on reading after its end.
void check_gmsh_section(const std::string &text, const std::string &name, bool has_blocks)
{
  const std::size_t begin = text.find("$" + name);
  const std::size_t end = text.find("$End" + name, begin);
  if (end == std::string::npos)
    throw std::runtime_error("it is truncated: it lacks $End" + name);
  std::istringstream numbers(text.substr(begin + name.size() + 1, 100));
  double blocks = 0;
  double count = 0;
  (has_blocks ? numbers >> blocks : numbers) >> count;
  const auto lines = static_cast<double>(std::count(&text[begin], &text[end], '\n'));
  if (!(count > 0 && blocks >= 0 && blocks + count < lines))
    throw std::runtime_error(
        concat("its $", name, " announce ", count, " entries, and have ", lines - 2, " lines"));
}

void check_gmsh(const std::string &text)
{
  const std::size_t format = text.find("$MeshFormat");
  if (format == std::string::npos)
    throw std::runtime_error("it lacks $MeshFormat. Save it in Gmsh's format 2 or 4");
  double version = 0;
  int is_binary = 0;
  std::istringstream numbers(text.substr(format + 11, 100));
  numbers.imbue(std::locale::classic());
  numbers >> version >> is_binary;
  if (is_binary != 0)
    throw std::runtime_error("it is a binary Gmsh file. Save it as ASCII");
  for (const char *name : {"Nodes", "Elements"})
    check_gmsh_section(text, name, version >= 4);
}

/// What deal.II says, without the place in its source.
std::string cause_of(const dealii::ExceptionBase &error)
{
  std::ostringstream info;
  error.print_info(info);
  std::istringstream text(info.str());
  std::vector<std::string> words{std::istream_iterator<std::string>(text), {}};
  const std::string cause = words.empty() ? error.get_exc_name() : joined(words, " ");
  return cause.substr(0, cause.find_last_not_of('.') + 1);
}

template <int dim>
std::shared_ptr<const GeometrySource> read_mesh_in(const std::string &text,
                                                   const std::string &ending)
{
  using Reader = dealii::GridIn<dim>;
  const std::map<std::string, typename Reader::Format> formats{
      {"msh", Reader::msh},
      {"vtk", Reader::vtk},
      {"vtu", Reader::vtu},
      {"unv", Reader::unv},
      {"ucd", Reader::ucd},
      {"inp", trimmed(text.substr(0, 100))[0] == '*' ? Reader::abaqus : Reader::ucd},
      {"xda", Reader::xda},
      {"dat", Reader::tecplot}};
  const auto format = formats.find(ending);
  if (format == formats.end())
    throw std::runtime_error("its ending is unknown. Use .stl, .npy, or a mesh: .msh, .vtk, .vtu, "
                             ".unv, .inp, .ucd, .xda or .dat");
  if (format->second == Reader::msh)
    check_gmsh(text);

  dealii::Triangulation<dim> mesh;
  std::istringstream in(text);
  in.imbue(std::locale::classic());
  try {
    Reader(mesh).read(in, format->second);
  } catch (const dealii::ExceptionBase &error) {
    throw std::runtime_error(concat("it is truncated, or no sound mesh of first order in ", dim,
                                    "D. deal.II says: ", cause_of(error)));
  }
  return geometry_of(mesh);
}
} // namespace

std::shared_ptr<const GeometrySource> read_mesh(const std::string &bytes, const std::string &ending,
                                                int dim)
{
  const std::string text = decoded(bytes);
  return dim == 2 ? read_mesh_in<2>(text, ending) : read_mesh_in<3>(text, ending);
}
} // namespace perideal
