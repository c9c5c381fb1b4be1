#pragma once

#include <string>
#include <string_view>

namespace perideal
{
enum class Compression
{
  zlib,
  lzma,
  lz4
};

/// Unpacks a block that must give exactly `size` bytes. Throws a std::runtime_error if it is
/// damaged.
std::string unpacked(std::string_view block, Compression method, std::size_t size);
} // namespace perideal
