#pragma once

#include <string>

namespace perideal
{
/// Converts the bytes of a text file to UTF-8 with '\n' for its line ends, however an editor has
/// saved it: with a byte-order mark, in UTF-16, or with other line ends.
std::string decoded(const std::string &bytes);

bool is_utf8(const std::string &text);

/// Converts a text to UTF-8 from Windows's code page for Western Europe, which includes Latin-1.
std::string from_windows_1252(const std::string &bytes);
} // namespace perideal
