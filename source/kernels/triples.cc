#include "kernels/triples.h"

#include <algorithm>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/triples.cc"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace perideal::HWY_NAMESPACE
{
namespace hn = hwy::HWY_NAMESPACE;

/// A triple is one pack, or several on narrow machines.
constexpr hn::CappedTag<double, 4> triple_tag;
constexpr std::size_t triple_lanes = hn::MaxLanes(triple_tag);
using TriplePack = hn::Vec<decltype(triple_tag)>;

/// A column of a block, from the row `lane` on.
HWY_INLINE TriplePack load_column(const std::array<float, 9> &block, std::size_t column,
                                  std::size_t lane)
{
  return hn::PromoteTo(triple_tag, hn::LoadU(hn::Rebind<float, decltype(triple_tag)>(),
                                             block.data() + 3 * column + lane));
}

HWY_INLINE TriplePack add_scaled(TriplePack sum, ScaledTriples term, std::size_t row,
                                 std::size_t lane)
{
  return term.values == nullptr
             ? sum
             : hn::MulAdd(hn::Set(triple_tag, term.factor),
                          hn::Load(triple_tag, term.values[row].data() + lane), sum);
}

void multiply_rows(const TripleLines &rows, ScaledTriples x, ScaledTriples first,
                   ScaledTriples second, Triple *y)
{
  const std::size_t *const starts = rows.starts.data();
  const std::uint32_t *const places = rows.places.data();
  for (std::size_t row = 0, n = rows.size(); row < n; ++row)
    for (std::size_t lane = 0; lane < 3; lane += triple_lanes) {
      const auto *block = &rows.blocks[rows.first_blocks[row]];
      std::array<TriplePack, 3> sums;
      sums.fill(hn::Zero(triple_tag));
      for (std::size_t i = starts[row]; i < starts[row + 1]; ++i, ++block)
        for (std::size_t j = 0; j < 3; ++j)
          sums[j] = hn::MulAdd(load_column(*block, j, lane),
                               hn::Set(triple_tag, x.values[places[i]][j]), sums[j]);
      const TriplePack product = hn::Set(triple_tag, x.factor) * (sums[0] + sums[1] + sums[2]);
      hn::Store(add_scaled(add_scaled(product, first, row, lane), second, row, lane), triple_tag,
                y[row].data() + lane);
    }
}

void substitute_forward(const TripleFactor &factor, Triple *x)
{
  const std::uint32_t *const rows = factor.columns.places.data();
  for (std::size_t column = 0; column < factor.pivots.size(); ++column) {
    const auto &[inverse, lower] = factor.pivots[column];
    const double a = inverse[0] * x[column][0];
    const double b = inverse[1] * (x[column][1] - lower[0] * a);
    const double c = inverse[2] * (x[column][2] - lower[1] * a - lower[2] * b);
    x[column] = {{a, b, c, 0}};
    const std::array known{hn::Set(triple_tag, a), hn::Set(triple_tag, b), hn::Set(triple_tag, c)};
    const std::size_t end = factor.columns.starts[column + 1];
    const auto *block = &factor.columns.blocks[factor.columns.first_blocks[column]];
    for (std::size_t i = factor.columns.starts[column]; i < end; ++i, ++block)
      for (std::size_t lane = 0; lane < 3; lane += triple_lanes) {
        double *const target = x[rows[i]].data() + lane;
        TriplePack rest = hn::Load(triple_tag, target);
        for (std::size_t j = 0; j < 3; ++j)
          rest = hn::NegMulAdd(load_column(*block, j, lane), known[j], rest);
        hn::Store(rest, triple_tag, target);
      }
  }
}

void substitute_backward(const TripleFactor &factor, Triple *x)
{
  const std::uint32_t *const rows = factor.columns.places.data();
  for (std::size_t column = factor.pivots.size(); column-- > 0;) {
    const std::size_t begin = factor.columns.starts[column];
    const auto *const blocks = &factor.columns.blocks[factor.columns.first_blocks[column]];
    std::array<Triple, 3> parts;
    for (std::size_t lane = 0; lane < 3; lane += triple_lanes) {
      std::array<TriplePack, 3> sums;
      sums.fill(hn::Zero(triple_tag));
      // The rows that were solved last come last, so that the others need not wait for them.
      for (std::size_t i = factor.columns.starts[column + 1]; i-- > begin;)
        for (std::size_t j = 0; j < 3; ++j)
          sums[j] = hn::MulAdd(load_column(blocks[i - begin], j, lane),
                               hn::Load(triple_tag, x[rows[i]].data() + lane), sums[j]);
      for (std::size_t j = 0; j < 3; ++j)
        hn::Store(sums[j], triple_tag, parts[j].data() + lane);
    }
    const auto rest = [&](int j) {
      return x[column][j] - (parts[j][0] + parts[j][1] + parts[j][2]);
    };
    const auto &[inverse, lower] = factor.pivots[column];
    const double c = inverse[2] * rest(2);
    const double b = inverse[1] * (rest(1) - lower[2] * c);
    x[column] = {{inverse[0] * (rest(0) - lower[0] * b - lower[1] * c), b, c, 0}};
  }
}
} // namespace perideal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace perideal
{
HWY_EXPORT(multiply_rows);
HWY_EXPORT(substitute_forward);
HWY_EXPORT(substitute_backward);

void TripleLines::end_line()
{
  constexpr std::size_t recent = 16;
  const std::size_t length = places.size() - starts.back();
  const std::size_t own = blocks.size() - 1 - length;
  const auto last =
      originals.rbegin() + static_cast<std::ptrdiff_t>(std::min(recent, originals.size()));
  const auto same = std::find_if(originals.rbegin(), last, [&](std::size_t line) {
    return starts[line + 1] - starts[line] == length &&
           std::equal(&blocks[own], &blocks[own + length], &blocks[first_blocks[line]]);
  });
  if (same != last) {
    first_blocks.push_back(first_blocks[*same]);
    blocks.resize(own + 1);
  } else {
    originals.push_back(size());
    first_blocks.push_back(own);
  }
  starts.push_back(places.size());
}

void multiply_triples(const TripleLines &rows, ScaledTriples x, ScaledTriples first,
                      ScaledTriples second, Triple *y)
{
  HWY_DYNAMIC_DISPATCH(multiply_rows)(rows, x, first, second, y);
}

void substitute_triples(const TripleFactor &factor, Triple *x)
{
  HWY_DYNAMIC_DISPATCH(substitute_forward)(factor, x);
  HWY_DYNAMIC_DISPATCH(substitute_backward)(factor, x);
}
} // namespace perideal
#endif
