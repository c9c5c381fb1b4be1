#include "base/encoding.h"

#include <boost/algorithm/string/erase.hpp>
#include <boost/algorithm/string/replace.hpp>
#include <unicode/ucnv.h>
#include <unicode/unistr.h>

namespace perideal
{
namespace
{
/// ICU's name for the encoding of a file. ICU's own detector is not asked, since it guesses from
/// the statistics of words, and may take UTF-8 with few accents for a code page.
const char *encoding_of(const std::string &bytes)
{
  const std::string start = bytes.substr(0, 4);
  UErrorCode status = U_ZERO_ERROR;
  if (const char *const marked = ucnv_detectUnicodeSignature(
          start.data(), static_cast<int>(start.size()), nullptr, &status))
    return marked;
  // In UTF-16, one of the two bytes of an ASCII character is zero.
  if (start.size() >= 2 && (start[0] == 0) != (start[1] == 0))
    return start[0] == 0 ? "UTF-16BE" : "UTF-16LE";
  return is_utf8(bytes) ? "UTF-8" : "windows-1252";
}
} // namespace

std::string decoded(const std::string &bytes)
{
  // ICU counts in 32 bits, and a mesh may be longer than that allows. So it gets the bytes in
  // pieces, which end with a character.
  constexpr std::size_t piece = 1 << 28;
  const std::string encoding = encoding_of(bytes);
  std::string text;
  for (std::size_t start = 0, end = 0; start < bytes.size(); start = end) {
    end = std::min(start + piece, bytes.size());
    while (encoding == "UTF-8" && end < bytes.size() && U8_IS_TRAIL(bytes[end]))
      ++end;
    icu::UnicodeString(&bytes[start], static_cast<int>(end - start), encoding.c_str())
        .toUTF8String(text);
  }
  boost::erase_all(text, "\ufeff");
  boost::replace_all(text, "\r\n", "\n");
  std::replace(text.begin(), text.end(), '\r', '\n');
  return text;
}

bool is_utf8(const std::string &text)
{
  const auto *const bytes = reinterpret_cast<const std::uint8_t *>(text.data());
  UChar32 character = 0;
  for (std::size_t i = 0; i < text.size() && character >= 0;)
    U8_NEXT(bytes, i, text.size(), character);
  return character >= 0;
}
} // namespace perideal
