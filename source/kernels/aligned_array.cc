#include "kernels/aligned_array.h"

#include <sys/mman.h>

#include <algorithm>

namespace perideal
{
AlignedArray::AlignedArray(std::size_t size)
{
  constexpr std::size_t huge_page = 2 << 20;
  const std::size_t alignment = size * sizeof(double) >= huge_page / 4 ? huge_page : 64;
  const std::size_t bytes = (size * sizeof(double) / alignment + 1) * alignment;
  values_.reset(static_cast<double *>(std::aligned_alloc(alignment, bytes)));
  if (!values_)
    throw std::bad_alloc();
#ifdef MADV_HUGEPAGE
  if (alignment == huge_page)
    madvise(data(), bytes, MADV_HUGEPAGE);
#endif
  std::fill_n(data(), size, 0.);
}
} // namespace perideal
