#pragma once

#include "engine/system.h"
#include "physics/bonds/split_bonds.h"

#include <perideal/library/solid.h>

namespace perideal
{
struct Solid::Parts
{
  System system;
  /// These are made on demand, if the system's own bond term has no parts, or skips them on some
  /// tiles.
  std::unique_ptr<Summation> spare_summation{};
  std::unique_ptr<SplitBonds> spare_split{};

  const SplitBonds &split();
};

/// The way from the public class to what lies behind it.
struct SolidAccess
{
  static System &system(const Solid &solid) { return solid.parts_->system; }
  static Solid view(const System &system)
  {
    return Solid(std::make_shared<Solid::Parts>(Solid::Parts{system}));
  }
};

/// Runs `action` on a displacement, or on a copy if it has no room for the halo.
void with_halo(const Body &body, const Vector &vector, bool must_copy,
               const std::function<void(const Vector &)> &action);
} // namespace perideal
