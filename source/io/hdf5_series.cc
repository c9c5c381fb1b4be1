#include "base/text.h"
#include "io/bricks.h"
#include "io/field_series.h"
#include "io/hdf5_file.h"

// deal.II's own HDF5 writer is not used, because it needs a rank's whole mesh in memory and fails
// on a rank without points.
namespace perideal
{
namespace
{
int columns_of(const NamedField &named)
{
  return static_cast<int>(named.file_columns().size());
}

/// Appends the nodes of a brick's cells, each in XDMF's order.
void append_cells(const Brick &brick, int dim, std::int64_t first_node,
                  std::vector<std::int64_t> &cells)
{
  constexpr std::array<Cell, 4> around{{{0, 0, 0}, {1, 0, 0}, {1, 1, 0}, {0, 1, 0}}};
  const Box corners = brick.corners(dim);
  for_each_cell(brick.cells(dim), [&](const Cell &cell) {
    for (int layer = 0; layer < dim - 1; ++layer)
      for (const Cell &corner : around)
        cells.push_back(first_node + static_cast<std::int64_t>(
                                         corners.index(cell + corner + Cell{0, 0, layer})));
  });
}

class Hdf5Series : public FieldSeries
{
public:
  Hdf5Series(const PointSet &points, const OutputDirectory &directory)
      : FieldSeries(points, directory)
  {
    std::int64_t own_nodes = 0;
    for (const Chunk &chunk : chunks_of(points))
      for (const Brick &brick : chunk.bricks())
        own_nodes += brick.corners(points.dim()).size();
    first_node_ = points.communicator().sum_before(own_nodes);
    n_nodes_ = points.communicator().sum(own_nodes);
  }

  Path index_path() const override { return directory() / "solution.xdmf"; }

private:
  /// The next rows that this rank writes in the datasets of nodes and of cells.
  struct Cursor
  {
    std::int64_t node;
    std::int64_t cell;
  };

  std::string write_files(const std::string &stem, const std::vector<NamedField> &fields) override
  {
    Datasets datasets{{"nodes", {Dataset::Type::float32, n_nodes_, 3}},
                      {"cells", {Dataset::Type::int64, points().n_points(), 1 << points().dim()}}};
    for (const NamedField &named : fields)
      datasets[named.name] = {Dataset::Type::float32, n_nodes_, columns_of(named)};
    const Communicator &communicator = points().communicator();
    Hdf5Writer file(communicator, directory() / (stem + ".h5"), datasets);
    communicator.together([&] {
      Cursor cursor{first_node_, points().rank_starts()[communicator.rank()]};
      for (const Chunk &chunk : chunks_of(points()))
        write_chunk(file, chunk, fields, cursor);
    });
    file.publish(false);
    return stem + ".h5";
  }

  void write_chunk(Hdf5Writer &file, const Chunk &chunk, const std::vector<NamedField> &fields,
                   Cursor &cursor) const
  {
    const int dim = points().dim();
    std::vector<float> nodes;
    std::vector<std::int64_t> cells;
    std::vector<std::vector<float>> arrays(fields.size());
    chunk.for_each_brick(fields, [&](const Brick &brick, const std::vector<float> &means) {
      append_cells(brick, dim, cursor.node + static_cast<std::int64_t>(nodes.size() / 3), cells);
      const Box corners = brick.corners(dim);
      for_each_cell(corners, [&](const Cell &corner) {
        for (const double coordinate : corner_position(points().grid(), corner))
          nodes.push_back(static_cast<float>(coordinate));
      });
      const std::size_t n = corners.size();
      const float *first = means.data();
      for (std::size_t i = 0; i < fields.size(); ++i) {
        const int columns = columns_of(fields[i]);
        for (std::size_t node = 0; node < n; ++node)
          for (int c = 0; c < columns; ++c)
            arrays[i].push_back(first[c * n + node]);
        first += columns * n;
      }
    });
    const std::size_t n_nodes = nodes.size() / 3;
    const std::size_t n_cells = cells.size() >> dim;
    file.write("nodes", cursor.node, n_nodes, nodes.data());
    file.write("cells", cursor.cell, n_cells, cells.data());
    for (std::size_t i = 0; i < fields.size(); ++i)
      file.write(fields[i].name, cursor.node, n_nodes, arrays[i].data());
    cursor.node += static_cast<std::int64_t>(n_nodes);
    cursor.cell += static_cast<std::int64_t>(n_cells);
  }

  std::string grid_as_xml(const Entry &entry, const std::vector<NamedField> &fields) const
  {
    const auto item = [&](const std::string &name, std::int64_t rows, int columns,
                          const char *type) {
      return concat("<DataItem Format='HDF' ", type, " Dimensions='", rows, " ", columns, "'>",
                    entry.file, ":/", name, "</DataItem>");
    };
    const char *const real = "NumberType='Float' Precision='4'";
    const int dim = points().dim();
    std::string xml = concat(
        "  <Grid Name='body' GridType='Uniform'>\n   <Time Value='", exact(entry.time), "'/>\n",
        "   <Geometry GeometryType='XYZ'>", item("nodes", n_nodes_, 3, real), "</Geometry>\n",
        "   <Topology TopologyType='", dim == 2 ? "Quadrilateral" : "Hexahedron",
        "' NumberOfElements='", points().n_points(), "'>",
        item("cells", points().n_points(), 1 << dim, "NumberType='Int' Precision='8'"),
        "</Topology>\n");
    for (const NamedField &named : fields)
      xml += concat("   <Attribute Name='", named.name, "' Center='Node' AttributeType='",
                    std::array{"Scalar", "Vector", "Tensor"}[static_cast<int>(named.kind)], "'>",
                    item(named.name, n_nodes_, columns_of(named), real), "</Attribute>\n");
    return xml + "  </Grid>\n";
  }

  std::string index(const std::vector<Entry> &entries,
                    const std::vector<NamedField> &fields) const override
  {
    std::string xml = "<?xml version='1.0'?>\n<Xdmf Version='2.0'><Domain>\n"
                      " <Grid Name='solution' GridType='Collection' CollectionType='Temporal'>\n";
    for (const Entry &entry : entries)
      xml += grid_as_xml(entry, fields);
    xml += " </Grid>\n</Domain></Xdmf>\n";
    std::replace(xml.begin(), xml.end(), '\'', '"');
    return xml;
  }

  std::int64_t first_node_ = 0;
  std::int64_t n_nodes_ = 0;
};
} // namespace

std::unique_ptr<FieldSeries> make_hdf5_series(const PointSet &points,
                                              const OutputDirectory &directory)
{
  return std::make_unique<Hdf5Series>(points, directory);
}
} // namespace perideal
