#include "base/text.h"

#include <boost/algorithm/string/join.hpp>
#include <boost/algorithm/string/trim.hpp>
#include <boost/range/algorithm_ext/erase.hpp>
#include <unicode/unistr.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <iomanip>
#include <numeric>

namespace perideal
{
namespace
{
std::string folded(const std::string &name)
{
  std::string result;
  icu::UnicodeString::fromUTF8(name).foldCase().toUTF8String(result);
  boost::remove_erase_if(result, [](char c) { return c == ' ' || c == '\t'; });
  return result;
}

std::size_t edit_distance(const std::string &a, const std::string &b)
{
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char c : a) {
    std::size_t diagonal = row[0]++;
    for (std::size_t j = 1; j < row.size(); ++j) {
      const std::size_t replaced = diagonal + (c == b[j - 1] ? 0 : 1);
      diagonal = row[j];
      row[j] = std::min({replaced, row[j] + 1, row[j - 1] + 1});
    }
  }
  return row.back();
}
} // namespace

std::string rounded(double value, int digits)
{
  return concat(std::setprecision(digits), value);
}

std::string exact(double value)
{
  std::array<char, 32> text{};
  return {text.data(), std::to_chars(text.data(), text.data() + text.size(), value).ptr};
}

std::string grouped(std::int64_t count)
{
  std::string text = std::to_string(count);
  for (int place = static_cast<int>(text.size()) - 3; place > 0; place -= 3)
    text.insert(place, ",");
  return text;
}

std::string bytes_as_text(double bytes)
{
  const std::array<const char *, 5> units{"kB", "MB", "GB", "TB", "PB"};
  std::size_t unit = 0;
  for (bytes /= 1000; bytes >= 999.5 && unit + 1 < units.size(); ++unit)
    bytes /= 1000;
  return rounded(bytes, 3) + " " + units[unit];
}

std::string as_text(const Position &x, int dim)
{
  return concat("(", x[0], ", ", x[1], dim == 3 ? concat(", ", x[2]) : "", ")");
}

std::string trimmed(const std::string &text)
{
  return boost::trim_copy(text, std::locale::classic());
}

std::vector<std::string> split(const std::string &text, char separator)
{
  if (trimmed(text).empty())
    return {};
  std::vector<std::string> parts(1);
  int depth = 0;
  for (const char c : text) {
    depth += static_cast<int>(c == '(') - static_cast<int>(c == ')');
    if (c == separator && depth <= 0)
      parts.emplace_back();
    else
      parts.back() += c;
  }
  std::transform(parts.begin(), parts.end(), parts.begin(), trimmed);
  return parts;
}

std::string joined(const std::vector<std::string> &parts, const std::string &separator)
{
  return boost::join(parts, separator);
}

bool same_name(const std::string &a, const std::string &b)
{
  return folded(a) == folded(b);
}

std::string suggestion(const std::string &wrong, const std::vector<std::string> &candidates)
{
  const std::string name = folded(wrong);
  const auto distance = [&](const std::string &other) {
    return edit_distance(name, folded(other));
  };
  const auto nearest =
      std::min_element(candidates.begin(), candidates.end(),
                       [&](const auto &a, const auto &b) { return distance(a) < distance(b); });
  if (nearest == candidates.end())
    return "None belongs here.";
  if (distance(*nearest) <= 1 + name.size() / 3)
    return "Did you mean '" + *nearest + "'?";
  return "Choose from: " + joined(candidates, ", ") + ".";
}
} // namespace perideal
