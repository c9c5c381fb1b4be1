#pragma once

#include <optional>
#include <string_view>

namespace perideal
{
/// A number as people write it in any country: with a decimal point or a decimal comma, and perhaps
/// with marks between its thousands. "1,234" has two readings, "0,5" has one, and "12" has the same
/// either way.
struct LocalNumber
{
  explicit LocalNumber(std::string_view text);

  bool is_number() const { return with_point || with_comma; }

  /// The finite value if the decimal mark is a point, and if it is a comma.
  std::optional<double> with_point;
  std::optional<double> with_comma;
};
} // namespace perideal
