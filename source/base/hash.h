#pragma once

#include <cstdint>

namespace perideal
{
/// A one-to-one map in which every input bit reaches every output bit (the SplitMix64 finalizer).
inline std::uint64_t scramble(std::uint64_t x)
{
  x = (x ^ (x >> 30)) * 0xbf58476d1ce4e5b9;
  x = (x ^ (x >> 27)) * 0x94d049bb133111eb;
  return x ^ (x >> 31);
}

/// A number in [0, 1) that looks random, and is the same for the same key on every machine.
inline double scrambled_fraction(std::uint64_t key)
{
  return static_cast<double>(scramble(key + 1) >> 11) * 0x1p-53;
}
} // namespace perideal
