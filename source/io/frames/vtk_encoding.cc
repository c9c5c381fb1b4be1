#include "io/frames/vtk_encoding.h"

#include "base/require.h"

#include <zlib.h>
#ifdef PERIDEAL_WITH_ISAL
#include <isa-l/igzip_lib.h>
#endif

#include <array>
#include <cstdint>
#include <cstring>
#include <vector>

namespace perideal
{
namespace
{
using Bytes = std::vector<std::uint8_t>;

/// Compresses `bytes` to the start of `packed`, which must be long enough, and returns their size.
std::size_t deflate_into(const std::uint8_t *data, std::size_t bytes, Bytes &packed)
{
#ifdef PERIDEAL_WITH_ISAL
  thread_local Bytes work_space(ISAL_DEF_LVL1_DEFAULT);
  isal_zstream stream;
  isal_deflate_stateless_init(&stream);
  stream.level = 1;
  stream.level_buf = work_space.data();
  stream.level_buf_size = work_space.size();
  stream.gzip_flag = IGZIP_ZLIB;
  stream.end_of_stream = 1;
  stream.next_in = const_cast<std::uint8_t *>(data); // ISA-L only reads it.
  stream.avail_in = bytes;
  stream.next_out = packed.data();
  stream.avail_out = packed.size();
  require(isal_deflate_stateless(&stream) == COMP_OK, "compressed data fit into their buffer");
  return stream.total_out;
#else
  uLongf size = packed.size();
  require(compress2(packed.data(), &size, data, bytes, Z_BEST_SPEED) == Z_OK,
          "compressed data fit into their buffer");
  return size;
#endif
}

/// It looks up two digits at a time, and is many times faster than the encoder of deal.II.
void append_base64(const std::uint8_t *data, std::size_t bytes, std::string &text)
{
  static constexpr auto pairs = [] {
    constexpr const char *digits =
        "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    std::array<std::array<char, 2>, 4096> all{};
    for (std::size_t i = 0; i < all.size(); ++i)
      all[i] = {digits[i / 64], digits[i % 64]};
    return all;
  }();
  const std::size_t start = text.size();
  text.resize(start + (bytes + 2) / 3 * 4);
  char *out = &text[start];
  const auto encode = [&out](const std::uint8_t *three) {
    const unsigned bits = three[0] << 16 | three[1] << 8 | three[2];
    std::memcpy(out, &pairs[bits / 4096], 2);
    std::memcpy(out + 2, &pairs[bits % 4096], 2);
    out += 4;
  };
  for (; bytes >= 3; bytes -= 3, data += 3)
    encode(data);
  if (bytes > 0) {
    std::array<std::uint8_t, 3> last{};
    std::memcpy(last.data(), data, bytes);
    encode(last.data());
    std::memset(out - (3 - bytes), '=', 3 - bytes);
  }
}
} // namespace

void append_vtk_data(const void *data, std::size_t bytes, std::string &text)
{
  thread_local Bytes packed;
  packed.resize(std::max<std::size_t>(packed.size(), compressBound(bytes) + 1024));
  const std::size_t size = deflate_into(static_cast<const std::uint8_t *>(data), bytes, packed);
  // The number of blocks, the size of a block and of the last one, and the compressed size.
  const std::array header{std::uint32_t{1}, static_cast<std::uint32_t>(bytes),
                          static_cast<std::uint32_t>(bytes), static_cast<std::uint32_t>(size)};
  append_base64(reinterpret_cast<const std::uint8_t *>(header.data()), sizeof(header), text);
  append_base64(packed.data(), size, text);
}
} // namespace perideal
