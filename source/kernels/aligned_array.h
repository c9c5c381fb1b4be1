#pragma once

#include <cstdlib>
#include <memory>

namespace perideal
{
/// Asks for huge pages wherever they fit into a block, whose contents are lost. Kernels go through
/// large blocks in long strides, and would otherwise miss the TLB on every row.
void renew_with_huge_pages(void *block, std::size_t bytes);

/// Allocates bytes that are zero and start on a cache line, to be released by std::free(). A large
/// block gets huge pages.
void *allocate_aligned(std::size_t bytes);

/// An array of numbers in such a block.
template <typename Number>
class AlignedArrayOf
{
public:
  explicit AlignedArrayOf(std::size_t size)
      : values_(static_cast<Number *>(allocate_aligned(size * sizeof(Number))), std::free)
  {
  }

  Number *data() const { return values_.get(); }

private:
  std::unique_ptr<Number, void (*)(void *)> values_;
};

using AlignedArray = AlignedArrayOf<double>;
} // namespace perideal
