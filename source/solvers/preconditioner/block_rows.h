#pragma once

#include <cstdint>
#include <vector>

namespace perideal
{
/// Some rows of a sparse matrix of square blocks.
struct BlockRows
{
  /// The number of blocks in each row.
  std::vector<std::uint32_t> lengths;
  std::vector<std::uint32_t> columns;
  /// The entries, block after block. Each block is stored row by row.
  std::vector<double> values;
};

/// The rows of several parts, one after the other.
inline BlockRows joined(const std::vector<BlockRows> &parts)
{
  BlockRows all;
  for (const BlockRows &rows : parts) {
    all.lengths.insert(all.lengths.end(), rows.lengths.begin(), rows.lengths.end());
    all.columns.insert(all.columns.end(), rows.columns.begin(), rows.columns.end());
    all.values.insert(all.values.end(), rows.values.begin(), rows.values.end());
  }
  return all;
}
} // namespace perideal
