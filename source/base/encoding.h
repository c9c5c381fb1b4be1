#pragma once

#include <string>

namespace perideal
{
/// Converts the bytes of a text file to UTF-8 with '\n' for its line ends. The file may be in UTF-8
/// or UTF-16, with or without a byte-order mark. Any other is taken to be in Windows-1252, which
/// includes Latin-1.
std::string decoded(const std::string &bytes);

bool is_utf8(const std::string &text);
} // namespace perideal
