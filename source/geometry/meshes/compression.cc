#include "geometry/meshes/compression.h"

#include <lz4.h>
#include <lzma.h>
#include <zlib.h>

#include <stdexcept>

namespace perideal
{
namespace
{
// Each of these fills `out`, and returns whether the block is sound and has just that size.

bool unpack_zlib(std::string_view block, std::string &out)
{
  uLongf size = out.size();
  return uncompress(reinterpret_cast<Bytef *>(out.data()), &size,
                    reinterpret_cast<const Bytef *>(block.data()), block.size()) == Z_OK &&
         size == out.size();
}

bool unpack_lzma(std::string_view block, std::string &out)
{
  std::uint64_t memory_limit = std::uint64_t{1} << 28;
  std::size_t read = 0;
  std::size_t written = 0;
  return lzma_stream_buffer_decode(&memory_limit, 0, nullptr,
                                   reinterpret_cast<const std::uint8_t *>(block.data()), &read,
                                   block.size(), reinterpret_cast<std::uint8_t *>(out.data()),
                                   &written, out.size()) == LZMA_OK &&
         written == out.size();
}

bool unpack_lz4(std::string_view block, std::string &out)
{
  const auto size = static_cast<int>(out.size());
  return std::max(block.size(), out.size()) <= LZ4_MAX_INPUT_SIZE &&
         LZ4_decompress_safe(block.data(), out.data(), static_cast<int>(block.size()), size) ==
             size;
}
} // namespace

std::string unpacked(std::string_view block, Compression method, std::size_t size)
{
  // No method packs better than this, so a wrong size cannot exhaust the memory.
  constexpr std::size_t best_ratio = 10000;
  if (size / best_ratio <= block.size()) {
    std::string out(size, '\0');
    const auto unpack = method == Compression::zlib   ? unpack_zlib
                        : method == Compression::lzma ? unpack_lzma
                                                      : unpack_lz4;
    if (unpack(block, out))
      return out;
  }
  throw std::runtime_error("its compressed data are damaged");
}
} // namespace perideal
