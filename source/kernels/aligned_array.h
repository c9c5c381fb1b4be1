#pragma once

#include <cstdlib>
#include <memory>

namespace perideal
{
/// An array of doubles, zero at first, that starts on a cache line. A large one asks for huge
/// pages: kernels go through it in long strides, and would otherwise miss the TLB on every row.
class AlignedArray
{
public:
  explicit AlignedArray(std::size_t size);

  double *data() const { return values_.get(); }

private:
  std::unique_ptr<double, void (*)(void *)> values_{nullptr, std::free};
};
} // namespace perideal
