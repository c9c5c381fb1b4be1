#pragma once

#include <perideal/base/function.h>

#include <locale>
#include <sstream>
#include <string>
#include <vector>

namespace perideal
{
/// Writes its arguments one after the other into a string, whatever the user's locale.
template <typename... Parts>
std::string concat(const Parts &...parts)
{
  std::ostringstream out;
  out.imbue(std::locale::classic());
  (out << ... << parts);
  return out.str();
}

/// Formats a number with at most `digits` significant digits.
std::string rounded(double value, int digits);

/// The shortest text that reads back as the same number.
std::string exact(double value);

/// Formats a count with separators of thousands, such as "1,250,000".
std::string grouped(std::int64_t count);

/// Formats a number of bytes with a decimal unit, such as "1.5 GB".
std::string bytes_as_text(double bytes);

/// Formats the first `dim` coordinates of a position, such as "(0.5, 0.25)".
std::string as_text(const Position &x, int dim);

std::string trimmed(const std::string &text);

/// Splits a text at the separators that stand outside parentheses, and trims the parts. Blank text
/// has no parts.
std::vector<std::string> split(const std::string &text, char separator);

std::string joined(const std::vector<std::string> &parts, const std::string &separator);

/// Whether two names are equal when letter case and blanks are ignored.
bool same_name(const std::string &a, const std::string &b);

/// A sentence for an error message. It offers the candidate nearest to a misspelt name, or lists
/// all candidates if none is near.
std::string suggestion(const std::string &wrong, const std::vector<std::string> &candidates);
} // namespace perideal
