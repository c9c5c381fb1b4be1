#include "base/encoding.h"
#include "base/text.h"
#include "geometry/readers.h"

#include <deal.II/grid/grid_in.h>
#include <deal.II/grid/tria.h>

#include <iterator>

namespace perideal
{
namespace
{
/// The message of one of deal.II's exceptions, without the place in its source.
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
std::shared_ptr<const GeometrySource> read_triangulation(const std::string &text,
                                                         const std::string &ending)
{
  dealii::Triangulation<dim> mesh;
  std::istringstream in(text);
  in.imbue(std::locale::classic());
  try {
    dealii::GridIn<dim>(mesh).read(in, dealii::GridIn<dim>::parse_format(ending));
  } catch (const dealii::ExceptionBase &error) {
    throw std::runtime_error(concat("it is truncated, or no sound mesh of first order in ", dim,
                                    "D. deal.II says: ", cause_of(error)));
  }
  return geometry_of(mesh);
}
} // namespace

std::shared_ptr<const GeometrySource> read_with_grid_in(const std::string &bytes,
                                                        const std::string &ending, int dim)
{
  const std::string text = decoded(bytes);
  if (ending == "vtu" && text.rfind("</VTKFile>") == std::string::npos)
    throw std::runtime_error("it is truncated: it lacks '</VTKFile>'");
  return dim == 2 ? read_triangulation<2>(text, ending) : read_triangulation<3>(text, ending);
}
} // namespace perideal
