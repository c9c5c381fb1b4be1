#include "kernels/tile_transform.h"

#include "kernels/complex_rows.h"

#include <fftw3.h>

namespace perideal
{
namespace
{
/// The number of rows that one call of FFTW transforms along x.
constexpr int row_batch = 4;

/// A process has one planner of FFTW for each precision, which a host's threads may use too. They
/// must get their locks before anyone plans, and so before main().
[[maybe_unused]] const bool planners_are_locked = [] {
  fftw_make_planner_thread_safe();
  fftwf_make_planner_thread_safe();
  return true;
}();

/// The layout of several sequences that are transformed together. `value` is the stride within a
/// sequence and `transform` the stride between sequences, both in complex numbers.
template <typename Number>
struct Sequences
{
  Number *first;
  std::ptrdiff_t value;
  std::ptrdiff_t transform;
};

/// FFTW's functions for one precision.
template <typename Number>
struct Fftw;

template <>
struct Fftw<double>
{
  using Complex = fftw_complex;
  static constexpr auto plan = fftw_plan_guru64_dft;
  static constexpr auto execute = fftw_execute_dft;
  static constexpr auto destroy = fftw_destroy_plan;
};

template <>
struct Fftw<float>
{
  using Complex = fftwf_complex;
  static constexpr auto plan = fftwf_plan_guru64_dft;
  static constexpr auto execute = fftwf_execute_dft;
  static constexpr auto destroy = fftwf_destroy_plan;
};

template <typename Number>
auto *as_complex(Number *values)
{
  return reinterpret_cast<typename Fftw<Number>::Complex *>(values);
}

/// Plans `count` transforms of one length. It uses FFTW_ESTIMATE, which, unlike a measured plan,
/// gives the same bits on every run.
template <typename Number>
std::function<void(Number *, Number *)> make_plan(int length, int count,
                                                  const Sequences<Number> &from,
                                                  const Sequences<Number> &to, int sign)
{
  const fftw_iodim64 axis{length, from.value, to.value};
  const fftw_iodim64 loop{count, from.transform, to.transform};
  auto *const made = Fftw<Number>::plan(1, &axis, 1, &loop, as_complex(from.first),
                                        as_complex(to.first), sign, FFTW_ESTIMATE);
  const std::shared_ptr<std::remove_pointer_t<decltype(made)>> plan(made, Fftw<Number>::destroy);
  return [plan](Number *source, Number *result) {
    Fftw<Number>::execute(plan.get(), as_complex(source), as_complex(result));
  };
}

// NOLINTBEGIN(clang-analyzer-cplusplus.NewDeleteLeaks): the array owns both functions.
template <typename Number>
std::array<std::function<void(Number *, Number *)>, 2> make_plans(int length, int count,
                                                                  const Sequences<Number> &signal,
                                                                  const Sequences<Number> &spectrum)
{
  return {make_plan(length, count, signal, spectrum, FFTW_FORWARD),
          make_plan(length, count, spectrum, signal, FFTW_BACKWARD)};
}
// NOLINTEND(clang-analyzer-cplusplus.NewDeleteLeaks)

/// Rounds a stride of complex values up to an odd number of cache lines, which keeps strided reads
/// from evicting each other.
template <typename Number>
std::ptrdiff_t odd_stride(std::ptrdiff_t values)
{
  return odd_lines<Number>(2 * values) / 2;
}
} // namespace

template <typename Number>
TileTransform<Number>::TileTransform(const WindowLayout &layout, const TransformShape &shape,
                                     int components, int batch)
    : layout_(layout), shape_(shape), components_(components), batch_(batch),
      middle_(layout.dim == 3 ? shape.lengths[1] : 1), last_(shape.lengths[layout.dim - 1]),
      batches_per_row_(divide_up(shape.lengths[0], batch)),
      row_(odd_stride<Number>(shape.lengths[0])), slab_(odd_stride<Number>(row_ * middle_)),
      component_(slab_ * (last_ + row_batch))
{
  const auto work = make_workspace();
  Number *const spectrum = work->spectrum.data();
  x_plans_ = make_plans<Number>(shape.lengths[0], row_batch, {work->rows.data(), 1, row_},
                                {spectrum, 1, row_});
  if (layout.dim == 3)
    middle_plans_ = make_plans<Number>(middle_, shape.lengths[0], {work->plane.data(), row_, 1},
                                       {spectrum, row_, 1});
  last_plans_ =
      make_plans<Number>(last_, batch, {spectrum, slab_, 1}, {work->columns.data(), batch, 1});
}

template <typename Number>
std::unique_ptr<typename TileTransform<Number>::Workspace>
TileTransform<Number>::make_workspace() const
{
  return std::make_unique<Workspace>(
      Workspace{AlignedArrayOf<Number>(2 * row_ * row_batch),
                AlignedArrayOf<Number>(2 * row_ * (middle_ + row_batch)),
                AlignedArrayOf<Number>(2 * column_size() * components_),
                AlignedArrayOf<Number>(2 * component_ * components_)});
}

template <typename Number>
void TileTransform<Number>::forward(const RowSource &source, int component, Workspace &work) const
{
  const Cell &lengths = shape_.lengths;
  for (int z = 0; z < lengths[2]; ++z) {
    Number *const slab = work.spectrum.data() + 2 * (component * component_ + z * slab_);
    Number *const plane = layout_.dim == 3 ? work.plane.data() : slab;
    for (int y = 0; y < lengths[1]; y += row_batch) {
      for (int i = 0; i < row_batch && y + i < lengths[1]; ++i)
        source(y + i, z, work.rows.data() + 2 * row_ * i);
      x_plans_[0](work.rows.data(), plane + 2 * row_ * y);
    }
    if (layout_.dim == 3)
      middle_plans_[0](plane, slab);
  }
}

template <typename Number>
void TileTransform<Number>::along_last_axis(int inputs, const Multiplier &multiply, int outputs,
                                            Workspace &work) const
{
  Number *const columns = work.columns.data();
  std::size_t index = 0;
  for (int y = 0; y < middle_; ++y)
    for (std::ptrdiff_t x = 0; x < shape_.lengths[0]; x += batch_) {
      Number *const first = work.spectrum.data() + 2 * (y * row_ + x);
      for (int c = 0; c < inputs; ++c)
        last_plans_[0](first + 2 * component_ * c, columns + 2 * column_size() * c);
      multiply(index++, columns);
      for (int c = 0; c < outputs; ++c)
        last_plans_[1](columns + 2 * column_size() * c, first + 2 * component_ * c);
    }
}

template <typename Number>
void TileTransform<Number>::backward(int component, const Target &f, Workspace &work) const
{
  const Cell &half = shape_.half;
  const Cell &reach = layout_.reach;
  const std::ptrdiff_t second =
      layout_.shift(half[shape_.split_axis] * step_along(shape_.split_axis));
  for (int z = 0; z < half[2]; ++z) {
    Number *plane = work.spectrum.data() + 2 * (component * component_ + (z + reach[2]) * slab_);
    if (layout_.dim == 3) {
      middle_plans_[1](plane, work.plane.data());
      plane = work.plane.data();
    }
    for (int y = 0; y < half[1]; y += row_batch) {
      x_plans_[1](plane + 2 * row_ * (y + reach[1]), work.rows.data());
      for (int i = 0; i < row_batch && y + i < half[1]; ++i) {
        const Target row = f + layout_.shift({0, y + i, z});
        row_passes<Number>().split(half[0], work.rows.data() + 2 * (row_ * i + reach[0]), row,
                                   second);
      }
    }
  }
}

template <typename Number>
void TileTransform<Number>::convolve(const Number *u, int inputs, const Multiplier &multiply,
                                     int outputs, const Target &f, Workspace &work) const
{
  const Cell &reach = layout_.reach;
  const Cell read = Box{{}, shape_.half + 2 * reach}.intersection({{}, shape_.lengths}).upper;
  const std::ptrdiff_t second =
      layout_.shift(shape_.half[shape_.split_axis] * step_along(shape_.split_axis));
  for (int c = 0; c < inputs; ++c) {
    const Number *const corner = u + c * layout_.component - layout_.shift(reach);
    const auto source = [&](int y, int z, Number *row) {
      const int length = y < read[1] && z < read[2] ? read[0] : 0;
      if (length > 0) {
        const Number *const first = corner + layout_.shift({0, y, z});
        row_passes<Number>().join(length, first, first + second, row);
      }
      std::fill(row + 2L * length, row + 2L * shape_.lengths[0], Number{0});
    };
    forward(source, c, work);
  }
  along_last_axis(inputs, multiply, outputs, work);
  for (int c = 0; c < outputs; ++c)
    backward(c, f + c * layout_.component, work);
}

template <typename Number>
void TileTransform<Number>::analyse(const Weights &weights, const Multiplier &receive) const
{
  const Box period{{}, shape_.lengths};
  std::vector<Number> kernel(period.size());
  weights([&](const Cell &offset, double weight) {
    Cell place{};
    for (int a = 0; a < 3; ++a)
      place[a] = (period.upper[a] - offset[a]) % period.upper[a];
    kernel[period.index(place)] += static_cast<Number>(weight / static_cast<double>(period.size()));
  });
  const std::vector<Number> zeros(period.upper[0]);
  const auto work = make_workspace();
  forward(
      [&](int y, int z, Number *row) {
        row_passes<Number>().join(period.upper[0], &kernel[period.index({0, y, z})], zeros.data(),
                                  row);
      },
      0, *work);
  along_last_axis(1, receive, 0, *work);
}

template class TileTransform<double>;
template class TileTransform<float>;
} // namespace perideal
