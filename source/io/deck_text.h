#pragma once

#include "io/files.h"

#include <vector>

namespace perideal
{
/// The lines of a text file in UTF-8, however an editor has saved it: with a byte-order mark, in
/// UTF-16, with any line ends, or with typographic spaces and minus signs. Throws an InputError,
/// whose message starts with `place`, if it cannot be read.
std::vector<std::string> read_lines(const Path &path, const std::string &place);

/// UTF-8 text with plain spaces and minus signs in place of typographic ones.
std::string with_plain_characters(std::string text);

bool is_utf8(const std::string &text);
} // namespace perideal
