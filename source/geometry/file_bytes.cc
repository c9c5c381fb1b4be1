#include "geometry/file_bytes.h"

#include "base/encoding.h"
#include "base/text.h"

#include <fstream>

namespace perideal
{
std::string bytes_of(const std::filesystem::path &file)
{
  std::error_code error;
  const std::uintmax_t size = std::filesystem::file_size(file, error);
  if (error)
    throw std::runtime_error(error.message());
  if (size > largest_geometry_file)
    throw std::runtime_error("it has " + bytes_as_text(static_cast<double>(size)) +
                             ", and is too large: a file may have 4 GiB");
  std::string bytes(size, '\0');
  if (!std::ifstream(file, std::ios::binary).read(bytes.data(), static_cast<std::streamsize>(size)))
    throw std::runtime_error(std::generic_category().message(errno));
  return bytes;
}

std::string narrowed(std::string bytes)
{
  // In UTF-16, every other byte of an ASCII text is zero, with or without a byte-order mark.
  if (bytes.size() >= 4 && (bytes[2] == '\0') != (bytes[3] == '\0'))
    return decoded(bytes);
  return bytes;
}
} // namespace perideal
