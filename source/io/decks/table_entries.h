#pragma once

#include "base/section.h"

namespace perideal
{
/// Adds the section Tables to the top level of a deck. In the second pass it reads the files, and
/// adds their curves to `constants`.
void table_entries(const Section &deck, Constants &constants);
} // namespace perideal
