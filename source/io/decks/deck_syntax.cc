#include "io/decks/deck_syntax.h"

#include "base/encoding.h"
#include "base/expression.h"
#include "base/text.h"

#include <perideal/base/errors.h>

#include <boost/algorithm/string/replace.hpp>
#include <boost/algorithm/string/split.hpp>

#include <algorithm>
#include <fstream>

namespace perideal
{
namespace
{
constexpr std::size_t largest_deck = 1 << 20;
constexpr std::size_t deepest_nesting = 16;
constexpr std::size_t most_statements = 10000;

[[noreturn]] void fail(const std::string &place, const std::string &cause)
{
  throw InputError("", place + ": " + cause);
}

std::string read_bytes(const Path &path, const std::string &place)
{
  const auto refuse = [&](const std::string &cause) {
    throw InputError("", place + "cannot read '" + path.string() + "': " + cause + ".");
  };
  std::ifstream file(path, std::ios::binary);
  if (!file)
    refuse(std::generic_category().message(errno));
  if (std::filesystem::is_directory(path))
    refuse("it is a directory");
  std::string bytes(largest_deck + 1, '\0');
  file.read(bytes.data(), static_cast<std::streamsize>(bytes.size()));
  bytes.resize(file.gcount());
  if (bytes.size() > largest_deck)
    refuse("it is larger than the 1 MiB that a deck may have");
  return bytes;
}

/// UTF-8 text with plain spaces and minus signs in place of typographic ones.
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

/// Throws an InputError, whose message starts with `place`, if the file cannot be read as text.
std::vector<std::string> read_lines(const Path &path, const std::string &place)
{
  const std::string text = with_plain_characters(decoded(read_bytes(path, place)));
  if (text.find('\0') != std::string::npos)
    throw InputError("", place + "'" + path.string() + "' is not a text file.");
  std::vector<std::string> lines;
  boost::split(lines, text, [](char c) { return c == '\n'; });
  return lines;
}

/// The place of the '#' that starts a line's comment. A value that stands wholly in double quotes
/// may hold a '#', as the path of a file can.
std::size_t start_of_comment(const std::string &line)
{
  constexpr std::size_t none = std::string::npos;
  const std::size_t hash = line.find('#');
  const std::size_t equals = line.find('=');
  const std::size_t value = equals < hash ? line.find_first_not_of(' ', equals + 1) : none;
  if (value == none || line[value] != '"')
    return hash;
  for (std::size_t quote = line.find('"', value + 1); quote != none;
       quote = line.find('"', quote + 1))
    if (const std::size_t next = line.find_first_not_of(' ', quote + 1);
        next == none || line[next] == '#')
      return next;
  return hash;
}

std::string without_comment(const std::string &line)
{
  return trimmed(line.substr(0, start_of_comment(line)));
}

class Reader
{
public:
  /// `place` is the file and line of the include that names `file`. It is empty for the deck
  /// itself.
  void read_file(const Path &file, const std::string &place);

  std::vector<Statement> statements;

private:
  void read_line(const std::string &line, const std::string &place, std::size_t outer_sections);

  EntryPath sections_;
  std::vector<std::string> section_places_;
  std::vector<Path> open_files_;
  std::size_t lines_read_ = 0;
};

// NOLINTBEGIN(misc-no-recursion): includes nest, to a limited depth.
void Reader::read_file(const Path &file, const std::string &place)
{
  const std::vector<std::string> lines = read_lines(file, place.empty() ? "" : place + ": ");
  for (const Path &open : open_files_)
    if (std::filesystem::equivalent(open, file))
      fail(place, "'" + file.string() +
                      "' includes itself, directly or through other files. Break the cycle.");
  open_files_.push_back(file);
  const std::size_t outer_sections = sections_.size();
  for (std::size_t i = 0; i < lines.size(); ++i) {
    const std::string here = concat(file.string(), ":", i + 1);
    std::string line = without_comment(lines[i]);
    while (!line.empty() && line.back() == '\\') {
      line.pop_back();
      line += ++i < lines.size() ? without_comment(lines[i]) : "";
    }
    if (!line.empty())
      read_line(line, here, outer_sections);
  }
  if (sections_.size() > outer_sections)
    fail(section_places_.back(), "the subsection '" + sections_.back() + "' has no 'end'.");
  open_files_.pop_back();
}

void Reader::read_line(const std::string &line, const std::string &place,
                       std::size_t outer_sections)
{
  if (++lines_read_ > most_statements)
    fail(place, concat("a deck may have at most ", most_statements, " statements."));
  if (sections_.size() + open_files_.size() > deepest_nesting)
    fail(place, concat("subsections and includes may nest at most ", deepest_nesting,
                       " deep. Is an 'end' missing?"));
  const std::size_t blank = line.find(' ');
  const std::string word = line.substr(0, blank);
  const std::string rest = blank == std::string::npos ? "" : trimmed(line.substr(blank));
  const std::size_t equals = rest.find('=');

  if (same_name(word, "set") && equals != std::string::npos) {
    statements.push_back({sections_, trimmed(rest.substr(equals + 1)), place,
                          EntryStore::Origin::deck, open_files_.back()});
    statements.back().path.push_back(trimmed(rest.substr(0, equals)));
  } else if (same_name(word, "subsection") && !rest.empty()) {
    sections_.push_back(rest);
    section_places_.push_back(place);
    statements.push_back({sections_, std::nullopt, place});
  } else if (same_name(word, "end") && rest.empty()) {
    if (sections_.size() == outer_sections)
      fail(place, "this 'end' closes no subsection. Remove it.");
    sections_.pop_back();
    section_places_.pop_back();
  } else if (same_name(word, "include") && !rest.empty())
    read_file(file_beside(open_files_.back(), rest), place);
  else
    fail(place, "cannot read '" + line.substr(0, 80) +
                    "'. A line is 'set Key = value', 'subsection Name', 'end' or 'include file'.");
}
// NOLINTEND(misc-no-recursion)
} // namespace

Path file_beside(const Path &deck, const std::string &name)
{
  const bool quoted = name.size() >= 2 && name.front() == '"' && name.back() == '"';
  return deck.parent_path() / (quoted ? name.substr(1, name.size() - 2) : name);
}

std::vector<Statement> read_statements(const Path &file)
{
  Reader reader;
  reader.read_file(file, "");
  return std::move(reader.statements);
}

Statement read_override(const std::string &text)
{
  const std::string place = "--set '" + excerpt(text) + "'";
  const std::string plain = with_plain_characters(text);
  const std::size_t equals = plain.find('=');
  const EntryPath path = split(plain.substr(0, equals), '/');
  if (equals == std::string::npos || path.empty() || std::count(path.begin(), path.end(), "") > 0)
    fail(place, "must have the form 'Section/Key=value'.");
  if (plain.find_first_of("#\r\n") != std::string::npos || !is_utf8(plain))
    fail(place, "must be one line of UTF-8 text without '#', as in a deck.");
  return {path, trimmed(plain.substr(equals + 1)), place, EntryStore::Origin::command_line};
}
} // namespace perideal
