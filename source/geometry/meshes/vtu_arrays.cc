#include "geometry/meshes/vtu_arrays.h"

#include "geometry/file_bytes.h"

#include <boost/archive/iterators/binary_from_base64.hpp>
#include <boost/archive/iterators/transform_width.hpp>
#include <lz4.h>
#include <lzma.h>
#include <zlib.h>

#include <utility>

namespace perideal
{
namespace
{
/// Hands out the bytes of raw or base64 data. In base64, padding may stand in the middle too,
/// because writers encode the sizes apart from the data.
class ByteStream
{
public:
  ByteStream(std::string_view data, bool is_base64) : data_(data), is_base64_(is_base64) {}

  std::string take(std::size_t count)
  {
    if (count > data_.size())
      fail();
    if (!is_base64_) {
      std::string bytes(data_.substr(0, count));
      data_.remove_prefix(count);
      return bytes;
    }
    while (decoded_.size() < count)
      decode(count - decoded_.size());
    std::string bytes = std::exchange(decoded_, decoded_.substr(count));
    bytes.resize(count);
    return bytes;
  }

private:
  [[noreturn]] static void fail()
  {
    throw std::runtime_error("one of its binary arrays is truncated or damaged");
  }

  /// Decodes the groups of four digits that hold `count` bytes, or those up to the next padding.
  void decode(std::size_t count)
  {
    namespace iterators = boost::archive::iterators;
    using Bytes = iterators::transform_width<iterators::binary_from_base64<const char *>, 8, 6>;
    data_.remove_prefix(std::min(data_.find_first_not_of("= \t\r\n"), data_.size()));
    std::string digits;
    for (; digits.size() < (count + 2) / 3 * 4 && !data_.empty() && data_[0] != '=';
         data_.remove_prefix(1))
      if (static_cast<unsigned char>(data_[0]) > ' ')
        digits += data_[0];
    if (digits.size() < 2)
      fail();
    const std::size_t start = decoded_.size();
    decoded_.resize(start + digits.size() * 3 / 4);
    try {
      std::copy_n(Bytes(digits.data()), decoded_.size() - start, &decoded_[start]);
    } catch (const iterators::dataflow_exception &) {
      fail();
    }
  }

  std::string_view data_;
  bool is_base64_;
  /// The bytes that are decoded, but not yet handed out.
  std::string decoded_;
};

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

VtuArrays::Unpacker unpacker_named(const std::string &name)
{
  if (name.empty())
    return nullptr;
  if (name == "vtkZLibDataCompressor")
    return unpack_zlib;
  if (name == "vtkLZMADataCompressor")
    return unpack_lzma;
  if (name == "vtkLZ4DataCompressor")
    return unpack_lz4;
  throw std::runtime_error("its compressor " + in_quotes(name) + " is unknown. Save it with zlib");
}

/// Unpacks a block that must give exactly `size` bytes.
std::string unpacked(std::string_view block, VtuArrays::Unpacker unpack, std::size_t size)
{
  // No method packs better than this, so a wrong size cannot exhaust the memory.
  constexpr std::size_t best_ratio = 10000;
  if (size / best_ratio <= block.size()) {
    std::string out(size, '\0');
    if (unpack(block, out))
      return out;
  }
  throw std::runtime_error("its compressed data are damaged");
}

std::vector<double> numbers_in_text(const XmlElement &array)
{
  std::vector<double> numbers;
  Scanner words(array.text);
  for (std::string_view word = words.word(); !word.empty(); word = words.word())
    if (const std::optional<double> number = as_number(word))
      numbers.push_back(*number);
    else
      throw std::runtime_error("its array " + in_quotes(array.attribute("Name", "Points")) +
                               " has " + in_quotes(word) + " where a number is due");
  return numbers;
}
} // namespace

VtuArrays::VtuArrays(const XmlDocument &document)
    : order_(document.root.attribute("byte_order") == "BigEndian" ? ByteOrder::big
                                                                  : ByteOrder::little),
      has_long_sizes_(document.root.attribute("header_type") == "UInt64"),
      unpack_(unpacker_named(document.root.attribute("compressor")))
{
  for (const XmlElement *const appended : document.root.all("AppendedData")) {
    if (document.rest.rfind("</VTKFile>") == std::string_view::npos)
      throw std::runtime_error("it is truncated: it ends within its appended data");
    // An underscore marks the place from which the offsets count.
    appended_ = document.rest.substr(document.rest.find('_') + 1);
    appended_is_base64_ = appended->attribute("encoding") != "raw";
  }
}

std::vector<double> VtuArrays::numbers_in(const XmlElement &array) const
{
  const std::string format = array.attribute("format", "ascii");
  if (format == "ascii")
    return numbers_in_text(array);
  const std::string name = "its array " + in_quotes(array.attribute("Name", "Points"));
  const std::optional<VtkNumberType> type = vtk_number_type(array.attribute("type"));
  if (!type)
    throw std::runtime_error(name + " has the type " + in_quotes(array.attribute("type")) +
                             ", which is none of numbers");
  if (format == "binary")
    return type->read(bytes_in(array.text, true), order_);
  if (format != "appended")
    throw std::runtime_error(name + " has the unknown format " + in_quotes(format));
  const auto offset =
      static_cast<std::size_t>(as_integer(stripped(array.attribute("offset"))).value_or(-1));
  if (offset > appended_.size())
    throw std::runtime_error(name + " does not lie within the appended data");
  return type->read(bytes_in(appended_.substr(offset), appended_is_base64_), order_);
}

std::string VtuArrays::bytes_in(std::string_view data, bool is_base64) const
{
  ByteStream stream(data, is_base64);
  const auto next_size = [&]() -> std::size_t {
    return has_long_sizes_ ? from_bytes<std::uint64_t>(stream.take(8).data(), order_)
                           : from_bytes<std::uint32_t>(stream.take(4).data(), order_);
  };
  if (unpack_ == nullptr)
    return stream.take(next_size());

  const std::size_t n_blocks = next_size();
  const std::size_t block_size = next_size();
  const std::size_t short_last_size = next_size(); // 0 if the last block is a full one
  std::vector<std::size_t> packed_sizes;
  while (packed_sizes.size() < n_blocks)
    packed_sizes.push_back(next_size());

  std::string bytes;
  for (std::size_t i = 0; i < n_blocks; ++i) {
    const std::size_t size =
        i + 1 == n_blocks && short_last_size > 0 ? short_last_size : block_size;
    if (size > largest_geometry_file - bytes.size())
      throw std::runtime_error("one of its arrays is damaged, or unpacks to more than 4 GiB");
    bytes += unpacked(stream.take(packed_sizes[i]), unpack_, size);
  }
  return bytes;
}
} // namespace perideal
