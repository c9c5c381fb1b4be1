#include "io/decks/local_number.h"

#include <array>
#include <charconv>

namespace perideal
{
namespace
{
/// Removes a prefix from a text, and tells whether it was there.
bool strip(std::string_view &text, std::string_view prefix)
{
  const bool is_there = text.substr(0, prefix.size()) == prefix;
  text.remove_prefix(is_there ? prefix.size() : 0);
  return is_there;
}

/// Removes a mark between thousands: a blank of any kind, an apostrophe, or `other`.
bool strip_group_mark(std::string_view &text, char other)
{
  return strip(text, {&other, 1}) || strip(text, " ") || strip(text, "'") ||
         strip(text, "\u00a0") || strip(text, "\u202f") || strip(text, "\u2009") ||
         strip(text, "\u2019");
}

std::optional<double> read_with(char decimal_mark, std::string_view text)
{
  // The number is copied here in the spelling of the C locale.
  std::array<char, 80> plain{};
  std::size_t length = 0;
  if (text.size() >= plain.size())
    return std::nullopt;
  const auto copy_sign = [&] {
    if (!strip(text, "+") && (strip(text, "-") || strip(text, "\u2212")))
      plain[length++] = '-';
  };
  const auto copy_digits = [&] {
    std::size_t count = 0;
    for (; count < text.size() && text[count] >= '0' && text[count] <= '9'; ++count)
      plain[length++] = text[count];
    text.remove_prefix(count);
    return count;
  };

  copy_sign();
  if (const std::size_t first = copy_digits();
      first >= 1 && first <= 3 && plain[length - first] != '0')
    while (!text.empty() && text[0] != decimal_mark &&
           strip_group_mark(text, decimal_mark == '.' ? ',' : '.'))
      if (copy_digits() != 3 || (!text.empty() && (text[0] == 'e' || text[0] == 'E')))
        return std::nullopt;
  if (strip(text, {&decimal_mark, 1})) {
    plain[length++] = '.';
    copy_digits();
  }
  // Fortran writes the exponent with a D.
  if (!text.empty() && std::string_view("eEdD").find(text[0]) != std::string_view::npos) {
    text.remove_prefix(1);
    plain[length++] = 'e';
    copy_sign();
    copy_digits();
  }
  double value = 0;
  const auto read = std::from_chars(plain.data(), plain.data() + length, value);
  if (!text.empty() || read.ec != std::errc() || read.ptr != plain.data() + length)
    return std::nullopt;
  return value;
}
} // namespace

LocalNumber::LocalNumber(std::string_view text)
    : with_point(read_with('.', text)), with_comma(read_with(',', text))
{
}
} // namespace perideal
