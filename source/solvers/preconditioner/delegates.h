#pragma once

#include "model/family.h"

namespace perideal
{
/// A member of the family that stands for a group of members with similar offsets. Summing the
/// coarse matrix over delegates keeps its cost from growing with the family.
struct Delegate
{
  std::uint32_t index;
  /// The sum of the stiffnesses k of the members that it stands for.
  double stiffness;
  Position direction;
};

/// Chooses the delegates of a family. In a small family each bond is its own delegate. A large one
/// is divided into boxes of offsets, which grow along each axis with the size of the offset, and
/// each box gets one. So there are a few hundred at any horizon, and they include the bonds that
/// fit into a thin part.
std::vector<Delegate> choose_delegates(const Family &family);
} // namespace perideal
