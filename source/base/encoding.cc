#include "base/encoding.h"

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
  const std::string_view byte_order_mark = "\ufeff";
  std::string text = as_utf8(bytes);
  std::size_t length = 0;
  for (std::size_t i = 0; i < text.size(); ++i)
    if (text[i] == byte_order_mark[0] &&
        text.compare(i, byte_order_mark.size(), byte_order_mark) == 0)
      i += byte_order_mark.size() - 1;
    else if (text[i] != '\r')
      text[length++] = text[i];
    else if (text[i + 1] != '\n')
      text[length++] = '\n';
  text.resize(length);
  return text;
}

bool is_utf8(const std::string &text)
{
  // The conversion skips what is not UTF-8.
  return std::all_of(text.begin(), text.end(), [](char c) { return (c & 0x80) == 0; }) ||
         boost::locale::conv::utf_to_utf<char>(text) == text;
}

std::string from_windows_1252(const std::string &bytes)
{
  // The code page has these in the place of Latin-1's control characters, from 0x80 on.
  constexpr std::u16string_view own = u"€\ufffd‚ƒ„…†‡ˆ‰Š‹Œ\ufffdŽ\ufffd\ufffd‘’“”•–—˜™š›œ\ufffdžŸ";
  std::u16string units;
  units.reserve(bytes.size());
  for (const unsigned char byte : bytes)
    units += byte >= 0x80 && byte < 0xa0 ? own[byte - 0x80] : char16_t{byte};
  return boost::locale::conv::utf_to_utf<char>(units);
}
} // namespace perideal
