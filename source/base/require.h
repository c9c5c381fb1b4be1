#pragma once

#include <stdexcept>
#include <string>

namespace perideal
{
/// Checks an assumption of the code, in every build. A failure is a fault of perideal and not of
/// its input, and throws std::logic_error. Keep it out of inner loops.
inline void require(bool holds, const char *assumption)
{
  if (!holds)
    throw std::logic_error(std::string("perideal has a fault. It assumed that ") + assumption +
                           ".");
}
} // namespace perideal
