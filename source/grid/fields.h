#pragma once

#include "grid/point_set.h"

#include <perideal/base/vector.h>

#include <map>
#include <memory>

namespace dealii::Utilities::MPI
{
class Partitioner;
}

// Other files reach deal.II's vector through this one, so that they need not include its header,
// which is slow to compile.
namespace perideal
{
/// The array of a rank's values in a vector: those of its own points, then those of its halo.
double *values(Vector &vector);
const double *values(const Vector &vector);
std::size_t n_owned_values(const Vector &vector);

class MirroredLayout;

using Field = std::shared_ptr<Vector>;

/// Makes the vectors on a point set, and exchanges their halos.
class Fields
{
public:
  explicit Fields(const PointSet &points) : points_(points) {}

  const PointSet &points() const { return points_; }

  /// Makes a field of zeros with `components` values at each point. All ranks must call it.
  Field make(int components) const;
  void initialize(Vector &vector, int components) const;

  /// Whether a vector has the layout, halo included, that make() gives.
  bool fits(const Vector &vector, int components) const;

  /// The Euclidean norm, with the same bits on any number of ranks and threads.
  double norm(const Vector &field, int components) const;

  /// Runs `action` for each owned tile, on all threads. The halo of `field` is exchanged while the
  /// tiles that do not need it are at work.
  void sweep(const Vector &field, const std::function<void(const Tile &)> &action) const;

  /// Brings the halo of a field up to date, and runs `meanwhile` while the messages travel.
  void exchange(
      const Vector &field, const std::function<void()> &meanwhile = [] {}) const;

private:
  using Partitioner = std::shared_ptr<const dealii::Utilities::MPI::Partitioner>;

  const Partitioner &partitioner(int components) const;
  Partitioner partitioner_among_ranks(int components) const;

  const PointSet &points_;
  mutable std::map<int, Partitioner> partitioners_;
  /// The same ones, if the body has mirrors.
  mutable std::vector<const MirroredLayout *> mirrored_;
  /// For each number of components, a field that make() has given out.
  mutable std::map<int, std::weak_ptr<Vector>> models_;
};

/// A view of a tile's part of a field, indexed [component][point].
template <typename Number>
class TileValues
{
public:
  TileValues(Number *field, const Tile &tile, int components)
      : first_(field + tile.offset(components, 0)), stride_(tile.place.section_size)
  {
  }

  /// Views an array that holds only one tile, with its components `stride` apart.
  TileValues(Number *first, std::size_t stride) : first_(first), stride_(stride) {}

  operator TileValues<const Number>() const { return {first_, stride_}; }

  Number *operator[](int component) const { return first_ + component * stride_; }

  Position at(std::uint32_t point, int dim) const
  {
    return {(*this)[0][point], (*this)[1][point], dim == 3 ? (*this)[2][point] : 0};
  }

private:
  Number *first_;
  std::size_t stride_;
};

/// Copies the values of a rank's own points between two fields of one width.
inline void copy_owned(const Vector &from, Vector &to)
{
  std::copy_n(values(from), n_owned_values(from), values(to));
}

inline TileValues<double> on_tile(const Field &field, const Tile &tile, int components)
{
  return {values(*field), tile, components};
}

inline TileValues<const double> on_tile(const Vector &field, const Tile &tile, int components)
{
  return {values(field), tile, components};
}
} // namespace perideal
