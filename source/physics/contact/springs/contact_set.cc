#include "physics/contact/springs/contact_set.h"

#include <perideal/base/errors.h>

namespace perideal
{
std::size_t stored_index(double number, std::size_t size)
{
  if (!(number >= 0 && number < static_cast<double>(size)))
    throw RunError("one of its contacts does not fit the body");
  return static_cast<std::size_t>(number);
}
} // namespace perideal
