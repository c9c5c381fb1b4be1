#include "physics/fracture/screening/block_measure.h"

#include "base/prefetch.h"

namespace perideal
{
template <typename Number>
BlockMeasure<Number>::BlockMeasure(const Body &body, const Motion &motion, const BondPairs &pairs,
                                   bool is_linear)
    : body_(body), motion_(motion), pairs_(pairs.pairs), window_(body.layout(), body.dim()),
      rows_(motion.block_shape(), body.layout().reach, body.points().extent()),
      highest_(pairs_.size() + most_floats_in_pack)
{
  block_.is_linear = is_linear;
  block_.family = body.family().bonds().data();
}

template <typename Number>
void BlockMeasure<Number>::begin(const Tile &tile, const Vector &u)
{
  u_ = &u;
  tile_ = &tile;
  largest_ = 0;
}

template <typename Number>
void BlockMeasure<Number>::gather(const Box &box)
{
  if constexpr (std::is_same_v<Number, float>)
    largest_ = std::max(largest_, motion_.gather_floats(*tile_, box, window_));
  else
    motion_.gather(*u_, *tile_, box, window_);
}

template <typename Number>
double BlockMeasure<Number>::rounding(double stretch) const
{
  constexpr double largest_with_square = 1e15;
  return largest_ < largest_with_square ? rounding_of_stretch(largest_, stretch) : HUGE_VAL;
}

template <typename Number>
AffineBound BlockMeasure<Number>::fit(const Box &box) const
{
  AffineBound bound{HUGE_VAL, 0};
  if constexpr (std::is_same_v<Number, float>) {
    const Cell &corner = tile_->box().lower;
    bound = fit_affine_bound(body_.layout(), {box.lower - corner, box.upper - corner},
                             window_.origin());
    bound.deviation += rounding_of_difference(largest_);
  }
  return bound;
}

template <typename Number>
void BlockMeasure<Number>::select(const Box &block)
{
  const Tile &tile = *tile_;
  const WindowLayout &layout = body_.layout();
  const RemovedBonds &removed = body_.removed();
  corner_ = block.lower;
  const Cell shape = block.shape();
  const int n_segments = divide_up(shape[0], segment_length);
  RowMask used = 0;
  RowMask masked = 0;
  const auto intact_lanes = [&](std::size_t segment) {
    const LaneMask *const lanes = removed.intact_lanes_or_null(tile, segment);
    if (lanes == nullptr)
      return removed.all_intact();
    prefetch(lanes, 2 * pairs_.size());
    return lanes;
  };
  const std::size_t segments_in_row = divide_up(tile.box().shape()[0], segment_length);
  for (int z = 0; z < shape[2]; ++z) {
    std::size_t first = tile.segment_of(corner_ + Cell{0, 0, z});
    const Number *u = window_.origin() + tile.shift_of(layout, corner_ + Cell{0, 0, z});
    for (int y = 0; y < shape[1]; ++y, first += segments_in_row, u += layout.row)
      for (int i = 0, number = rows_.row_at({0, y, z}); i < n_segments; i += 2, ++number) {
        const bool is_pair = i + 1 < n_segments;
        const auto lanes = static_cast<std::uint16_t>(
            tile.lanes(first + i) | (is_pair ? tile.lanes(first + i + 1) << segment_length : 0));
        const BlockRow<Number> &row = block_.rows[number] = {
            u + std::ptrdiff_t{i} * segment_length,
            {intact_lanes(first + i), is_pair ? intact_lanes(first + i + 1) : removed.all_intact()},
            lanes};
        used |= lanes != 0 ? RowMask{1} << number : 0;
        // Cells that are not body hold NaN, but those beyond the tile need a mask.
        const bool is_whole = (i + 2) * segment_length <= shape[0] &&
                              row.intact[0] == removed.all_intact() &&
                              row.intact[1] == removed.all_intact();
        masked |= is_whole ? 0 : RowMask{1} << number;
      }
  }
  block_.masked = masked;
  n_rows_ = __builtin_popcountll(used);
  rows_.select(block, tile.box(), used);
}

template <typename Number>
const Number *BlockMeasure<Number>::measure(const Box &block,
                                            const std::vector<std::uint32_t> &pairs)
{
  select(block);
  sweeps_.resize(pairs.size());
  for (std::size_t i = 0; i < pairs.size(); ++i)
    sweeps_[i] = {&pairs_[pairs[i]], rows_.rows_for(pairs_[pairs[i]].offset)};
  measure_stretches(body_.layout(), block_, sweeps_.data(), sweeps_.size(), highest_.data());
  return highest_.data();
}

template class BlockMeasure<float>;
template class BlockMeasure<double>;
} // namespace perideal
