#include "physics/contact/contact_set.h"

#include <perideal/base/errors.h>

namespace perideal
{
Cell stored_cell(const Tile &tile, double point)
{
  if (!(point >= 0 && point < tile.size()))
    throw RunError("one of its contacts lies outside the body");
  return tile.cell_of(static_cast<std::uint32_t>(point));
}
} // namespace perideal
