#include "io/decks/deck_text.h"

#include "base/encoding.h"

#include <perideal/base/errors.h>

#include <boost/algorithm/string/replace.hpp>
#include <boost/algorithm/string/split.hpp>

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
} // namespace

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
  const std::string text = with_plain_characters(decoded(read_bytes(path, place)));
  if (text.find('\0') != std::string::npos)
    throw InputError("", place + "'" + path.string() + "' is not a text file.");
  std::vector<std::string> lines;
  boost::split(lines, text, [](char c) { return c == '\n'; });
  return lines;
}
} // namespace perideal
