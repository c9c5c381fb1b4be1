#include "base/encoding.h"

#include <boost/algorithm/string/replace.hpp>
#include <boost/locale/encoding_utf.hpp>

#include <algorithm>

namespace perideal
{
namespace
{
std::string as_utf8(const std::string &bytes)
{
  if (bytes.size() < 2)
    return bytes;
  const bool little_endian =
      bytes.compare(0, 2, "\xff\xfe") == 0 || (bytes[0] != 0 && bytes[1] == 0);
  const bool big_endian = bytes.compare(0, 2, "\xfe\xff") == 0 || (bytes[0] == 0 && bytes[1] != 0);
  if (!little_endian && !big_endian)
    return bytes;
  std::u16string units;
  for (std::size_t i = 0; i + 1 < bytes.size(); i += 2)
    units +=
        static_cast<char16_t>(static_cast<unsigned char>(bytes[i + (big_endian ? 0 : 1)]) << 8 |
                              static_cast<unsigned char>(bytes[i + (big_endian ? 1 : 0)]));
  return boost::locale::conv::utf_to_utf<char>(units);
}
} // namespace

std::string decoded(const std::string &bytes)
{
  std::string text = as_utf8(bytes);
  boost::replace_all(text, "\ufeff", "");
  boost::replace_all(text, "\r\n", "\n");
  std::replace(text.begin(), text.end(), '\r', '\n');
  return text;
}

bool is_utf8(const std::string &text)
{
  return boost::locale::conv::utf_to_utf<char>(text) == text; // the conversion skips what is not
}
} // namespace perideal
