#include "io/deck_text.h"

#include "base/text.h"

#include <perideal/base/errors.h>

#include <boost/algorithm/string/replace.hpp>
#include <boost/locale/encoding_utf.hpp>

#include <fstream>

namespace perideal
{
namespace
{
constexpr std::size_t largest_deck = 1 << 20;

std::string read_bytes(const Path &path, const std::string &place)
{
  const auto fail = [&](const std::string &cause) {
    throw InputError("", place + "cannot read '" + path.string() + "': " + cause + ".");
  };
  std::ifstream file(path, std::ios::binary);
  if (!file)
    fail(std::generic_category().message(errno));
  if (std::filesystem::is_directory(path))
    fail("it is a directory");
  std::string bytes(largest_deck + 1, '\0');
  file.read(bytes.data(), static_cast<std::streamsize>(bytes.size()));
  bytes.resize(file.gcount());
  if (bytes.size() > largest_deck)
    fail("it is larger than the 1 MiB that a deck may have");
  return bytes;
}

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

bool is_utf8(const std::string &text)
{
  return boost::locale::conv::utf_to_utf<char>(text) == text; // the conversion skips what is not
}

std::string with_plain_characters(std::string text)
{
  for (const char *invisible : {"\ufeff", "\u200b"})
    boost::replace_all(text, invisible, "");
  for (const char *space : {"\u00a0", "\u2009", "\u202f", "\t"})
    boost::replace_all(text, space, " ");
  for (const char *minus : {"\u2212", "\u2013", "\u2011"})
    boost::replace_all(text, minus, "-");
  return text;
}

std::vector<std::string> read_lines(const Path &path, const std::string &place)
{
  std::string text = with_plain_characters(as_utf8(read_bytes(path, place)));
  if (text.find('\0') != std::string::npos)
    throw InputError("", place + "'" + path.string() + "' is not a text file.");
  boost::replace_all(text, "\r\n", "\n");
  std::vector<std::string> lines(1);
  for (const char c : text)
    if (c == '\n' || c == '\r')
      lines.emplace_back();
    else
      lines.back() += c;
  return lines;
}
} // namespace perideal
