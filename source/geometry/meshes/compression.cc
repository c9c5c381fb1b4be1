#include "geometry/meshes/compression.h"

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

/// An LZ4 block alternates between literal bytes and copies of earlier output. A token gives the
/// lengths of both in its two halves.
bool unpack_lz4(std::string_view block, std::string &out)
{
  std::size_t read = 0;
  std::size_t written = 0;
  const auto next_byte = [&]() -> std::size_t {
    return read++ < block.size() ? static_cast<unsigned char>(block[read - 1]) : 0;
  };
  const auto extended = [&](std::size_t length) {
    for (std::size_t more = length == 15 ? 255 : 0; more == 255; length += more)
      more = next_byte();
    return length;
  };
  while (read < block.size()) {
    const std::size_t token = next_byte();
    const std::size_t n_literals = extended(token >> 4);
    if (read + n_literals > block.size() || written + n_literals > out.size())
      return false;
    written += block.copy(&out[written], n_literals, read);
    read += n_literals;
    if (read == block.size())
      return written == out.size();
    const std::size_t low_byte = next_byte();
    const std::size_t distance = low_byte + 256 * next_byte();
    const std::size_t end = written + 4 + extended(token & 15);
    if (distance == 0 || distance > written || end > out.size())
      return false;
    for (; written < end; ++written)
      out[written] = out[written - distance];
  }
  return false;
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
