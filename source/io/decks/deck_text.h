#pragma once

#include "io/files.h"

#include <vector>

namespace perideal
{
/// The lines of a text file as decoded() and with_plain_characters() leave them. Throws an
/// InputError, whose message starts with `place`, if it cannot be read.
std::vector<std::string> read_lines(const Path &path, const std::string &place);

/// UTF-8 text with plain spaces and minus signs in place of typographic ones.
std::string with_plain_characters(std::string text);
} // namespace perideal
