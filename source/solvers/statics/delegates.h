#pragma once

#include "model/family.h"

namespace perideal
{
/// A member of the family that stands for those around it.
struct Delegate
{
  std::uint32_t index;
  /// Their Σ k.
  double stiffness;
  Position direction;
};

/// The whole of a small family. Of a large one, a bond for each box of offsets, where the boxes
/// grow with the distance from each axis. So there are a few hundred at any horizon, among them the
/// ones that fit into a thin part.
std::vector<Delegate> choose_delegates(const Family &family);
} // namespace perideal
