#include "kernels/aligned_array.h"

#include <sys/mman.h>

#include <cstring>
#include <initializer_list>

namespace perideal
{
constexpr std::size_t huge_page = 2 << 20;

void renew_with_huge_pages([[maybe_unused]] void *block, [[maybe_unused]] std::size_t bytes)
{
#ifdef MADV_HUGEPAGE
  if (std::align(huge_page, huge_page, block, bytes) == nullptr)
    return;
  // Small pages that are in use would stay, so they are given back first.
  for (const int advice : {MADV_DONTNEED, MADV_HUGEPAGE})
    madvise(block, bytes / huge_page * huge_page, advice);
#endif
}

void *allocate_aligned(std::size_t bytes)
{
  const std::size_t alignment = bytes >= huge_page / 4 ? huge_page : 64;
  const std::size_t padded = (bytes / alignment + 1) * alignment;
  void *const block = std::aligned_alloc(alignment, padded);
  if (block == nullptr)
    throw std::bad_alloc();
  renew_with_huge_pages(block, padded);
  return std::memset(block, 0, bytes);
}
} // namespace perideal
