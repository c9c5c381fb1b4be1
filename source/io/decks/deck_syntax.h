#pragma once

#include "base/section.h"
#include "io/files.h"

namespace perideal
{
/// A line of a deck that opens a subsection or sets an entry.
struct Statement
{
  EntryPath path;
  /// The value that the line sets. A line that opens a subsection has none.
  std::optional<std::string> value;
  /// Where the statement stands, such as "plate.prm:12".
  std::string place;
  EntryStore::Origin origin = EntryStore::Origin::deck;
  /// The file that holds the statement. It is empty for a statement from the command line.
  Path file{};
};

/// The file that a deck means by a name, which may stand in quotes.
Path file_beside(const Path &deck, const std::string &name);

/// Reads deal.II's .prm syntax, with includes found from the file that names them. Unlike
/// ParameterHandler's own reader it needs no declarations, so it finds the user's names, and it
/// keeps the line of every entry. Throws an InputError that names the line.
std::vector<Statement> read_statements(const Path &file);

/// Reads "Section/Key=value" from the command line.
Statement read_override(const std::string &text);
} // namespace perideal
