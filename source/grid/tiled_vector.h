#pragma once

#include "grid/fields.h"

namespace perideal
{
/// A field with what deal.II's solvers and TimeStepping ask of a vector. Unlike deal.II's own
/// vector, it works with SIMD, gives each tile to the thread that has it in its cache, and its
/// inner product has the same bits on any ranks and threads. It leaves the halo alone.
class TiledVector
{
public:
  using value_type = double;
  using real_type = double;
  using size_type = std::uint64_t;

  TiledVector() = default;
  /// A vector of zeros.
  TiledVector(const Fields &fields, int components);
  /// A vector that works on the values of `field` itself.
  TiledVector(const Fields &fields, int components, Field field);

  /// A copy has values of its own.
  TiledVector(const TiledVector &other) { *this = other; }
  TiledVector &operator=(const TiledVector &other);
  TiledVector(TiledVector &&) = default;
  TiledVector &operator=(TiledVector &&) = default;
  ~TiledVector() = default;

  const PointSet &points() const { return fields_->points(); }
  Vector &field() { return *field_; }
  const Vector &field() const { return *field_; }
  double *data() { return values_; }
  const double *data() const { return values_; }

  /// @name The interface of deal.II's vectors: its concept is_vector_space_vector
  /// @{
  void reinit(const TiledVector &model, bool may_skip_zeroing = false);
  void swap(TiledVector &other) { std::swap(*this, other); }
  std::size_t memory_consumption() const;
  size_type size() const { return components_ * points().n_points(); }
  MPI_Comm get_mpi_communicator() const { return points().communicator().handle(); }
  TiledVector &operator=(double value);
  TiledVector &operator*=(double factor);
  TiledVector &operator/=(double divisor) { return *this *= 1 / divisor; }
  TiledVector &operator+=(const TiledVector &other);
  TiledVector &operator-=(const TiledVector &other);
  void scale(const TiledVector &factors);
  void add(double value);
  void add(double factor, const TiledVector &other, double second_factor,
           const TiledVector &second);
  void sadd(double own, double factor, const TiledVector &other);
  void add(double factor, const TiledVector &other) { sadd(1, factor, other); }
  void equ(double factor, const TiledVector &other);
  double operator*(const TiledVector &other) const;
  double add_and_dot(double factor, const TiledVector &term, const TiledVector &other);
  double mean_value() const;
  double l1_norm() const;
  double l2_norm() const { return fields_->norm(*field_, components_); }
  double linfty_norm() const;
  bool all_zero() const;
  /// @}

private:
  /// The end of the owned values.
  double *end() const { return values_ + components_ * points().n_owned_points(); }
  /// Calls `action(first place, count)` for each component of each tile, on all threads.
  template <typename Action>
  void for_each_part(const Action &action) const;
  /// The sum of `term(first place, count)` over the same parts, on all ranks.
  template <typename Term>
  double sum_parts(const Term &term) const;

  const Fields *fields_ = nullptr;
  int components_ = 0;
  Field field_;
  double *values_ = nullptr;
};

/// A linear map between such vectors, in the form that deal.II's solvers take.
struct TiledMap
{
  std::function<void(TiledVector &, const TiledVector &)> vmult;
};
} // namespace perideal
