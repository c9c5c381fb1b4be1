#include "grid/fields.h"

#include "base/require.h"
#include "base/text.h"
#include "grid/mirrored_layout.h"
#include "kernels/updates.h"

#include <perideal/base/errors.h>

#include <deal.II/lac/la_parallel_vector.h>

namespace perideal
{
double *values(Vector &vector)
{
  return vector.begin();
}

std::size_t n_owned_values(const Vector &vector)
{
  return vector.locally_owned_size();
}

const double *values(const Vector &vector)
{
  return vector.begin();
}

const Fields::Partitioner &Fields::partitioner(int components) const
{
  Partitioner &known = partitioners_[components];
  if (!known) {
    Partitioner layout = partitioner_among_ranks(components);
    if (points_.mirrors().empty())
      return known = layout;
    const auto mirrored = std::make_shared<MirroredLayout>(points_, components, layout);
    mirrored_.push_back(mirrored.get());
    known = mirrored;
  }
  return known;
}

Fields::Partitioner Fields::partitioner_among_ranks(int components) const
{
  using Index = dealii::types::global_dof_index;
  if (static_cast<std::uint64_t>(points_.n_points()) >
      std::numeric_limits<Index>::max() / components)
    throw InputError("Grid", concat("has ", grouped(points_.n_points()),
                                    " points, more than this deal.II can number. Use one that is "
                                    "built with DEAL_II_WITH_64BIT_INDICES."));
  const auto size = static_cast<Index>(points_.n_points() * components);
  const Communicator &communicator = points_.communicator();
  if (communicator.size() == 1)
    return std::make_shared<dealii::Utilities::MPI::Partitioner>(size);

  const std::vector<std::int64_t> &starts = points_.rank_starts();
  dealii::IndexSet owned(size);
  owned.add_range(starts[communicator.rank()] * components,
                  starts[communicator.rank() + 1] * components);
  std::vector<std::pair<Index, Index>> ranges;
  for (const PointSet::HaloRange &range : points_.halo_ranges())
    for (int c = 0; c < components; ++c) {
      const std::int64_t start = starts[range.owner];
      const Index first = start * components + c * (starts[range.owner + 1] - start) + range.first;
      ranges.emplace_back(first, first + range.size);
    }
  std::sort(ranges.begin(), ranges.end()); // an IndexSet grows cheaply only at its end
  dealii::IndexSet halo(size);
  for (const auto &[begin, end] : ranges)
    halo.add_range(begin, end);
  return std::make_shared<dealii::Utilities::MPI::Partitioner>(owned, halo, communicator.handle());
}

Field Fields::make(int components) const
{
  // deal.II writes to the memory of a new vector, and so gets small pages, unless it takes the
  // layout from another vector.
  const Field model = models_[components].lock();
  Field field = std::make_shared<Vector>();
  if (model && model->get_partitioner() == partitioner(components))
    field->reinit(*model, true); // it sets only the halo to zero
  else {
    field->reinit(partitioner(components));
    models_[components] = field;
  }
  renew_with_huge_pages(values(*field), components * points_.n_owned_points() * sizeof(double));
  points_.for_each_tile([&](const Tile &tile) {
    for (int c = 0; c < components; ++c)
      std::fill_n(on_tile(field, tile, components)[c], tile.size(), 0.);
  });
  return field;
}

void Fields::initialize(Vector &vector, int components) const
{
  vector.reinit(partitioner(components));
}

bool Fields::fits(const Vector &vector, int components) const
{
  if (!points_.mirrors().empty())
    return vector.get_partitioner() == partitioner(components);
  return vector.partitioners_are_compatible(*partitioner(components));
}

double Fields::norm(const Vector &field, int components) const
{
  return std::sqrt(points_.sum(1, [&](const Tile &tile, double *square) {
    const auto part = on_tile(field, tile, components);
    for (int c = 0; c < components; ++c)
      *square += dot_product(tile.size(), part[c], part[c]);
  })[0]);
}

void Fields::exchange(const Vector &field, const std::function<void()> &meanwhile) const
{
  for (const MirroredLayout *layout : mirrored_)
    if (layout == field.get_partitioner().get())
      return layout->exchange(field, meanwhile);
  require(points_.mirrors().empty(), "a field has room for the images of its points");
  if (field.get_partitioner()->n_mpi_processes() == 1)
    return meanwhile();
  field.update_ghost_values_start();
  meanwhile();
  field.update_ghost_values_finish();
}

void Fields::sweep(const Vector &field, const std::function<void(const Tile &)> &action) const
{
  const auto work_where = [&](bool needs_halo) {
    points_.for_each_tile([&](const Tile &tile) {
      if (points_.needs_halo(tile) == needs_halo)
        action(tile);
    });
  };
  exchange(field, [&] { work_where(false); });
  if (!points_.halo_tiles().empty())
    work_where(true);
}
} // namespace perideal
