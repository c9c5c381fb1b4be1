#pragma once

#include <perideal/base/function.h>

#include <locale>
#include <sstream>
#include <string>
#include <vector>

namespace perideal
{
/// The parts of a message, written one after the other.
template <typename... Parts>
std::string concat(const Parts &...parts)
{
  std::ostringstream out;
  out.imbue(std::locale::classic());
  (out << ... << parts);
  return out.str();
}

/// A number with at most `digits` significant digits.
std::string rounded(double value, int digits);

/// The shortest text that reads back as the same number.
std::string exact(double value);

/// Such as "1,250,000".
std::string grouped(std::int64_t count);

/// Such as "1.5 GB".
std::string bytes_as_text(double bytes);

/// Such as "(0.5, 0.25)".
std::string as_text(const Position &x, int dim);

std::string trimmed(const std::string &text);

/// The trimmed parts between the separators that stand outside parentheses. None for blank text.
std::vector<std::string> split(const std::string &text, char separator);

std::string joined(const std::vector<std::string> &parts, const std::string &separator);

/// Whether two names differ in letter case and spacing at most.
bool same_name(const std::string &a, const std::string &b);

/// A sentence that offers the candidate nearest to a wrong name, or else all of them.
std::string suggestion(const std::string &wrong, const std::vector<std::string> &candidates);
} // namespace perideal
