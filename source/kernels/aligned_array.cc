#include "kernels/aligned_array.h"

#include <sys/mman.h>

#include <cstring>

namespace perideal
{
void *allocate_aligned(std::size_t bytes)
{
  constexpr std::size_t huge_page = 2 << 20;
  const std::size_t alignment = bytes >= huge_page / 4 ? huge_page : 64;
  const std::size_t padded = (bytes / alignment + 1) * alignment;
  void *const block = std::aligned_alloc(alignment, padded);
  if (block == nullptr)
    throw std::bad_alloc();
#ifdef MADV_HUGEPAGE
  if (alignment == huge_page)
    madvise(block, padded, MADV_HUGEPAGE);
#endif
  return std::memset(block, 0, bytes);
}
} // namespace perideal
