#pragma once

#include <algorithm>
#include <cstddef>

namespace perideal
{
/// Starts to fetch a short array into the cache, or the start of a long one, whose rest the
/// processor fetches by itself.
template <typename Value>
void prefetch(const Value *first, std::size_t count)
{
  constexpr std::size_t line = 64;
  const std::size_t bytes = std::min(count * sizeof(Value), 12 * line);
  for (std::size_t i = 0; i < bytes + line; i += line) {
    __builtin_prefetch(reinterpret_cast<const char *>(first) + std::min(i, bytes));
    asm volatile(""); // else GCC takes the function for one without effect, and drops its calls
  }
}
} // namespace perideal
