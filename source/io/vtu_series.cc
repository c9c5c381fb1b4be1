#include "base/text.h"
#include "base/threads.h"
#include "io/bricks.h"
#include "io/field_series.h"

#include <deal.II/base/data_out_base.h>

namespace perideal
{
namespace
{
namespace DataOutBase = dealii::DataOutBase;

/// The names of the components, and which of them form vectors or tensors, as deal.II's writers
/// take them.
struct Components
{
  explicit Components(const std::vector<NamedField> &fields)
  {
    for (const NamedField &named : fields) {
      const std::size_t columns = named.file_columns().size();
      if (named.kind != NamedField::Kind::scalar)
        vectors.emplace_back(
            names.size(), names.size() + columns - 1, named.name,
            named.kind == NamedField::Kind::vector
                ? dealii::DataComponentInterpretation::component_is_part_of_vector
                : dealii::DataComponentInterpretation::component_is_part_of_tensor);
      names.insert(names.end(), columns, named.name);
    }
  }

  std::vector<std::string> names;
  std::vector<std::tuple<unsigned int, unsigned int, std::string,
                         dealii::DataComponentInterpretation::DataComponentInterpretation>>
      vectors;
};

DataOutBase::VtkFlags vtk_flags()
{
  DataOutBase::VtkFlags flags;
  flags.print_date_and_time = false;
#if DEAL_II_VERSION_GTE(9, 5, 0)
  flags.compression_level = DataOutBase::CompressionLevel::best_speed;
#else
  flags.compression_level = DataOutBase::VtkFlags::best_speed;
#endif
  return flags;
}

template <typename Write>
std::string written_by(const Write &write)
{
  std::ostringstream text;
  text.imbue(std::locale::classic());
  write(text);
  return text.str();
}

template <int dim>
std::string chunk_as_text(const Grid &grid, const Chunk &chunk,
                          const std::vector<NamedField> &fields)
{
  const Components components(fields);
  std::vector<DataOutBase::Patch<dim>> patches;
  chunk.for_each_brick(fields, [&](const Brick &brick, const std::vector<float> &means) {
    DataOutBase::Patch<dim> &patch = patches.emplace_back();
    patch.patch_index = patches.size() - 1;
    patch.n_subdivisions = brick.side;
    patch.reference_cell = dealii::ReferenceCells::get_hypercube<dim>();
    for (int vertex = 0; vertex < 1 << dim; ++vertex) {
      const Position x =
          corner_position(grid, brick.lower + brick.side * Box{{}, {2, 2, 2}}.cell(vertex));
      for (int a = 0; a < dim; ++a)
        patch.vertices[vertex][a] = x[a];
    }
    patch.data.reinit(components.names.size(), means.size() / components.names.size());
    patch.data.fill(means.begin());
  });
  return written_by([&](std::ostream &out) {
    DataOutBase::write_vtu_main(patches, components.names, components.vectors, vtk_flags(), out);
  });
}

class VtuSeries : public FieldSeries
{
public:
  using FieldSeries::FieldSeries;

  Path index_path() const override { return directory() / "solution.pvd"; }

private:
  std::string write_files(const std::string &stem, const std::vector<NamedField> &fields) override
  {
    const Communicator &communicator = points().communicator();
    const auto file_of = [&](int rank) {
      return communicator.size() == 1 ? stem + ".vtu" : concat(stem, ".", rank, ".vtu");
    };
    communicator.together([&] {
      if (points().n_owned_points() > 0)
        write_own_file(directory() / file_of(communicator.rank()), fields);
    });
    if (communicator.size() == 1)
      return file_of(0);

    communicator.on_root([&] {
      std::vector<std::string> files;
      for (int rank = 0; rank < communicator.size(); ++rank)
        if (points().rank_starts()[rank + 1] > points().rank_starts()[rank])
          files.push_back(file_of(rank));
      const Components components(fields);
      replace_file(directory() / (stem + ".pvtu"), written_by([&](std::ostream &out) {
                     DataOutBase::write_pvtu_record(out, files, components.names,
                                                    components.vectors, vtk_flags());
                   }));
    });
    return stem + ".pvtu";
  }

  /// A few chunks at a time are built and compressed, so output needs little memory.
  void write_own_file(const Path &path, const std::vector<NamedField> &fields) const
  {
    constexpr std::size_t at_a_time = 4;
    const auto as_text = points().dim() == 2 ? chunk_as_text<2> : chunk_as_text<3>;
    const std::vector<Chunk> chunks = chunks_of(points());
    OutputFile file(draft_of(path), OutputFile::Mode::replace);
    file.append(
        written_by([](std::ostream &out) { DataOutBase::write_vtu_header(out, vtk_flags()); }));
    for (std::size_t first = 0; first < chunks.size(); first += at_a_time) {
      std::vector<std::string> texts(std::min(at_a_time, chunks.size() - first));
      parallel_for(texts.size(), [&](std::size_t i) {
        texts[i] = as_text(points().grid(), chunks[first + i], fields);
      });
      for (const std::string &text : texts)
        file.append(text);
    }
    file.append(written_by(DataOutBase::write_vtu_footer));
    file.close();
    publish_draft(path);
  }

  std::string index(const std::vector<Entry> &entries,
                    const std::vector<NamedField> &) const override
  {
    std::vector<std::pair<double, std::string>> files;
    files.reserve(entries.size());
    for (const Entry &entry : entries)
      files.emplace_back(entry.time, entry.file);
    return written_by([&](std::ostream &out) { DataOutBase::write_pvd_record(out, files); });
  }
};
} // namespace

std::unique_ptr<FieldSeries> make_vtu_series(const PointSet &points,
                                             const OutputDirectory &directory)
{
  return std::make_unique<VtuSeries>(points, directory);
}
} // namespace perideal
