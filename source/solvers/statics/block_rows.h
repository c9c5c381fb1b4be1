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
} // namespace perideal
