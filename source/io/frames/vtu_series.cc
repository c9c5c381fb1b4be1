#include "base/text.h"
#include "io/frames/field_series.h"
#include "io/frames/vtk_encoding.h"

#include <deal.II/base/data_out_base.h>

#include <atomic>

namespace perideal
{
namespace
{
namespace DataOutBase = dealii::DataOutBase;

/// Appends a DataArray element.
template <typename Number>
void append_array(const char *type, const std::string &name, std::size_t columns,
                  const std::vector<Number> &numbers, std::string &text)
{
  text += "<DataArray type=\"" + std::string(type) + '"';
  if (!name.empty())
    text += " Name=\"" + name + '"';
  if (columns > 1)
    text += " NumberOfComponents=\"" + std::to_string(columns) + '"';
  text += " format=\"binary\">\n";
  append_vtk_data(numbers.data(), sizeof(Number) * numbers.size(), text);
  text += "\n</DataArray>\n";
}

std::string vtu_header()
{
  DataOutBase::VtkFlags flags;
  flags.print_date_and_time = false;
  return written_by([&](std::ostream &out) { DataOutBase::write_vtu_header(out, flags); });
}

/// The start of a Piece element, up to its values.
std::string mesh_as_text(int cell_dimension, const std::vector<float> &positions,
                         const std::vector<std::int32_t> &cells)
{
  // VTK's numbers for a vertex, a line, a quadrilateral and a hexahedron.
  constexpr std::array<std::uint8_t, 4> types{1, 3, 9, 12};
  std::vector<std::int32_t> offsets(cells.size() >> cell_dimension);
  for (std::size_t i = 0; i < offsets.size(); ++i)
    offsets[i] = static_cast<std::int32_t>((i + 1) << cell_dimension);
  std::string text = concat("<Piece NumberOfPoints=\"", positions.size() / 3, "\" NumberOfCells=\"",
                            offsets.size(), "\">\n<Points>\n");
  append_array("Float32", "", 3, positions, text);
  text += "</Points>\n<Cells>\n";
  append_array("Int32", "connectivity", 1, cells, text);
  append_array("Int32", "offsets", 1, offsets, text);
  append_array("UInt8", "types", 1, std::vector(offsets.size(), types.at(cell_dimension)), text);
  return text + "</Cells>\n";
}

/// The rest of a Piece element. The scalars come last, as deal.II lists them in a .pvtu file.
std::string values_as_text(const MeshPart &part, const RowFormat &format)
{
  const std::vector<std::vector<float>> values = part.values(format);
  std::string text = "<PointData>\n";
  text.reserve(sizeof(float) * format.width * part.n_nodes());
  for (const bool scalars : {false, true})
    for (std::size_t i = 0; i < values.size(); ++i)
      if (const RowFormat::Entry &field = format.fields[i];
          (field.kind == NamedField::Kind::scalar) == scalars)
        append_array("Float32", field.name, field.places.size(), values[i], text);
  text += "</PointData>\n</Piece>\n";
  return text;
}

/// Keeps the text of the parts' meshes from frame to frame, since few of them change. It keeps as
/// many as fit into a few megabytes. Threads may ask for different parts at once.
class MeshTexts
{
public:
  MeshTexts(int dim, std::size_t n_parts) : dim_(dim), kept_(n_parts) {}

  std::shared_ptr<const std::string> of(std::size_t place, const MeshPart &part)
  {
    constexpr std::size_t most_bytes = 6'000'000;
    auto &[fingerprint, kept] = kept_[place];
    if (kept && fingerprint == part.fingerprint())
      return kept;
    auto text =
        std::make_shared<const std::string>(mesh_as_text(dim_, part.positions(), part.cells()));
    if (kept || (bytes_ += text->size()) <= most_bytes)
      kept_[place] = {part.fingerprint(), text};
    return text;
  }

private:
  int dim_;
  std::vector<std::pair<std::uint64_t, std::shared_ptr<const std::string>>> kept_;
  std::atomic<std::size_t> bytes_ = 0;
};

class VtuSeries : public FieldSeries
{
public:
  VtuSeries(const Body &body, const OutputDirectory &directory)
      : FieldSeries(body, directory),
        meshes_(std::make_shared<MeshTexts>(body.dim(), part_boxes(body.points()).size()))
  {
  }

  Path index_path() const override { return directory() / "solution.pvd"; }

private:
  bool is_shared() const { return points().communicator().size() > 1; }

  std::string listed_file(const std::string &stem) const override
  {
    return stem + (is_shared() ? ".pvtu" : ".vtu");
  }

  std::string file_of(const std::string &stem, int rank) const
  {
    return is_shared() ? concat(stem, ".", rank, ".vtu") : listed_file(stem);
  }

  void start_files(const std::string &stem, const std::vector<NamedField> &fields,
                   Backlog &backlog) override
  {
    const Path path = directory() / file_of(stem, points().communicator().rank());
    const auto file = std::make_shared<std::optional<OutputFile>>();
    const bool has_points = points().n_owned_points() > 0;
    if (has_points)
      backlog.then([file, path] {
        file->emplace(draft_of(path), OutputFile::Mode::replace).append(vtu_header());
      });
    const auto write = [file, meshes = meshes_, rows = format()](std::size_t place,
                                                                 const MeshPart &part) {
      return [file, mesh = meshes->of(place, part), values = values_as_text(part, rows)] {
        (*file)->append(*mesh);
        (*file)->append(values);
      };
    };
    queue_frame(body(), fields, write, backlog);
    if (has_points)
      backlog.then([file, path] {
        (*file)->append(written_by(DataOutBase::write_vtu_footer));
        (*file)->close();
        publish_draft(path);
      });
  }

  void end_files(const std::string &stem) override
  {
    if (!is_shared())
      return;
    points().communicator().on_root([&] {
      std::vector<std::string> files;
      for (int rank = 0; rank < points().communicator().size(); ++rank)
        if (points().rank_starts()[rank + 1] > points().rank_starts()[rank])
          files.push_back(file_of(stem, rank));
      replace_file(directory() / listed_file(stem), pvtu_record(files, node_fields()));
    });
  }

  std::string index(const std::vector<Entry> &entries) override
  {
    std::vector<std::pair<double, std::string>> files;
    files.reserve(entries.size());
    for (const Entry &entry : entries)
      files.emplace_back(entry.time, entry.file);
    return pvd_record(files);
  }

  std::shared_ptr<MeshTexts> meshes_;
};
} // namespace

std::string vtu_text(const OutputMesh &mesh)
{
  std::vector<float> positions;
  for (const Position &node : mesh.nodes)
    positions.insert(positions.end(), node.begin(), node.end());
  std::string text =
      vtu_header() +
      mesh_as_text(mesh.cell_dimension, positions, {mesh.cells.begin(), mesh.cells.end()}) +
      "<PointData>\n";
  for (const NodeField &field : mesh.fields)
    append_array("Float32", field.name, field.columns(), field.values, text);
  return text + "</PointData>\n</Piece>\n" + written_by(DataOutBase::write_vtu_footer);
}

std::unique_ptr<FieldSeries> make_vtu_series(const Body &body, const OutputDirectory &directory)
{
  return std::make_unique<VtuSeries>(body, directory);
}
} // namespace perideal
