#include "base/text.h"
#include "io/frames/field_series.h"
#include "io/hdf5_file.h"

#include <numeric>

// deal.II's own HDF5 writer is not used, because it needs a rank's whole mesh in memory and fails
// on a rank without points.
namespace perideal
{
namespace
{
/// The first row of each of a rank's parts in the datasets of nodes and of cells, followed by the
/// end of the last.
struct FirstRows
{
  std::vector<std::int64_t> of_nodes;
  std::vector<std::int64_t> of_cells;
};

/// Builds the parts without their fields, since cracks add nodes from frame to frame.
FirstRows first_rows(const Body &body, Backlog &backlog)
{
  const std::size_t n_parts = part_boxes(body.points()).size();
  FirstRows rows{std::vector<std::int64_t>(n_parts + 1), std::vector<std::int64_t>(n_parts + 1)};
  const auto count = [&](std::size_t place, const MeshPart &part) {
    rows.of_nodes[place + 1] = static_cast<std::int64_t>(part.n_nodes());
    rows.of_cells[place + 1] = static_cast<std::int64_t>(part.n_cells());
    return Backlog::Delivery();
  };
  queue_frame(body, {}, count, backlog);
  backlog.finish();
  for (std::vector<std::int64_t> *starts : {&rows.of_nodes, &rows.of_cells}) {
    starts->front() = body.communicator().sum_before(std::reduce(starts->begin(), starts->end()));
    std::partial_sum(starts->begin(), starts->end(), starts->begin());
  }
  return rows;
}

class Hdf5Series : public FieldSeries
{
public:
  using FieldSeries::FieldSeries;

  Path index_path() const override { return directory() / "solution.xdmf"; }

private:
  std::string listed_file(const std::string &stem) const override { return stem + ".h5"; }

  void start_files(const std::string &stem, const std::vector<NamedField> &fields,
                   Backlog &backlog) override
  {
    const Communicator &communicator = points().communicator();
    const auto starts = std::make_shared<const FirstRows>(first_rows(body(), backlog));
    const std::int64_t n_nodes = n_nodes_[listed_file(stem)] =
        communicator.sum(starts->of_nodes.back() - starts->of_nodes.front());
    Datasets datasets{{"nodes", {Dataset::Type::float32, n_nodes, 3}},
                      {"cells", {Dataset::Type::int64, points().n_points(), 1 << points().dim()}}};
    for (const RowFormat::Entry &field : format().fields)
      datasets[field.name] = {Dataset::Type::float32, n_nodes,
                              static_cast<int>(field.places.size())};
    file_ = std::make_shared<Hdf5Writer>(communicator, directory() / listed_file(stem), datasets);

    const auto write = [file = file_, starts, rows = format()](std::size_t place,
                                                               const MeshPart &part) {
      const std::int64_t node = starts->of_nodes[place];
      std::vector<std::int64_t> numbers(part.cells().begin(), part.cells().end());
      for (std::int64_t &number : numbers)
        number += node;
      return [file, rows, node, cell = starts->of_cells[place], n_cells = part.n_cells(),
              cells = std::move(numbers), nodes = part.positions(), values = part.values(rows)] {
        file->write("nodes", node, nodes.size() / 3, nodes.data());
        file->write("cells", cell, n_cells, cells.data());
        for (std::size_t i = 0; i < values.size(); ++i)
          file->write(rows.fields[i].name, node, nodes.size() / 3, values[i].data());
      };
    };
    queue_frame(body(), fields, write, backlog);
  }

  void end_files(const std::string &) override { std::exchange(file_, nullptr)->publish(false); }

  /// The number of nodes in a file. One that was written before a restart is asked for it, and one
  /// that the user has removed since has none.
  std::int64_t n_nodes_in(const std::string &file)
  {
    if (n_nodes_.count(file) == 0)
      try {
        n_nodes_[file] = Hdf5Reader(directory() / file).rows("nodes", Dataset::Type::float32, 3);
      } catch (const RunError &) {
        n_nodes_[file] = 0;
      }
    return n_nodes_[file];
  }

  std::string grid_as_xml(const Entry &entry)
  {
    const std::int64_t n_nodes = n_nodes_in(entry.file);
    const auto item = [&](const std::string &name, std::int64_t rows, std::size_t columns,
                          const char *type) {
      return concat("<DataItem Format='HDF' ", type, " Dimensions='", rows, " ", columns, "'>",
                    entry.file, ":/", name, "</DataItem>");
    };
    const char *const real = "NumberType='Float' Precision='4'";
    const int dim = points().dim();
    std::string xml = concat(
        "  <Grid Name='body' GridType='Uniform'>\n   <Time Value='", exact(entry.time), "'/>\n",
        "   <Geometry GeometryType='XYZ'>", item("nodes", n_nodes, 3, real), "</Geometry>\n",
        "   <Topology TopologyType='", dim == 2 ? "Quadrilateral" : "Hexahedron",
        "' NumberOfElements='", points().n_points(), "'>",
        item("cells", points().n_points(), 1 << dim, "NumberType='Int' Precision='8'"),
        "</Topology>\n");
    for (const RowFormat::Entry &named : format().fields)
      xml += concat("   <Attribute Name='", named.name, "' Center='Node' AttributeType='",
                    std::array{"Scalar", "Vector", "Tensor"}[static_cast<int>(named.kind)], "'>",
                    item(named.name, n_nodes, named.places.size(), real), "</Attribute>\n");
    return xml + "  </Grid>\n";
  }

  std::string index(const std::vector<Entry> &entries) override
  {
    std::string xml = "<?xml version='1.0'?>\n<Xdmf Version='2.0'><Domain>\n"
                      " <Grid Name='solution' GridType='Collection' CollectionType='Temporal'>\n";
    for (const Entry &entry : entries)
      xml += grid_as_xml(entry);
    xml += " </Grid>\n</Domain></Xdmf>\n";
    std::replace(xml.begin(), xml.end(), '\'', '"');
    return xml;
  }

  std::shared_ptr<Hdf5Writer> file_;
  std::map<std::string, std::int64_t> n_nodes_;
};
} // namespace

std::unique_ptr<FieldSeries> make_hdf5_series(const Body &body, const OutputDirectory &directory)
{
  return std::make_unique<Hdf5Series>(body, directory);
}
} // namespace perideal
