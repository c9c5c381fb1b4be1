#include "base/encoding.h"

#include <unicode/ucnv.h>
#include <unicode/unistr.h>

namespace perideal
{
namespace
{
/// ICU's name for the encoding of a file, or null for sound UTF-8. ICU's own detector is not asked,
/// since it guesses from the statistics of words, and may take UTF-8 with few accents for Latin-1.
const char *encoding_of(const std::string &bytes)
{
  const std::string start = bytes.substr(0, 4);
  // In UTF-16, one of the two bytes of an ASCII character is zero.
  if (start.size() >= 2 && (start[0] == 0) != (start[1] == 0))
    return start[0] == 0 ? "UTF-16BE" : "UTF-16LE";
  if (is_utf8(bytes))
    return nullptr;
  UErrorCode status = U_ZERO_ERROR;
  const char *const marked =
      ucnv_detectUnicodeSignature(start.data(), static_cast<int>(start.size()), nullptr, &status);
  return marked != nullptr ? marked : "windows-1252";
}
} // namespace

std::string decoded(const std::string &bytes)
{
  constexpr std::string_view byte_order_mark = "\ufeff";
  // ICU counts in 32 bits, and a mesh may be longer than that allows.
  constexpr std::size_t piece = 1 << 28;
  const char *const encoding = encoding_of(bytes);
  std::string text = encoding != nullptr ? "" : bytes;
  for (std::size_t done = 0; encoding != nullptr && done < bytes.size(); done += piece)
    icu::UnicodeString(&bytes[done], static_cast<int>(std::min(piece, bytes.size() - done)),
                       encoding)
        .toUTF8String(text);
  std::size_t length = 0;
  for (std::size_t i = 0; i < text.size(); ++i)
    if (text[i] == byte_order_mark[0] &&
        text.compare(i, byte_order_mark.size(), byte_order_mark) == 0)
      i += byte_order_mark.size() - 1;
    else if (text[i] != '\r' || text[i + 1] != '\n')
      text[length++] = text[i] == '\r' ? '\n' : text[i];
  text.resize(length);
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
