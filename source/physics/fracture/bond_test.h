#pragma once

#include "base/polymorphic.h"
#include "physics/fracture/bond_measure.h"

namespace perideal
{
/// Finds the intact bonds that have reached the onset of their law. All ranks must make each call.
class BondTest : public Polymorphic
{
public:
  /// Receives such a bond, by its near end and its index in the family. It runs on several threads
  /// at once, for different tiles.
  using Receiver = std::function<void(const Tile &, const Cell &, std::uint32_t)>;

  /// Reports each bond at `overload` times its onset or more, from both ends.
  virtual void find_overloaded(const Vector &u, double overload, const Receiver &receive) = 0;
  /// The highest overload of the bonds that can fail and are no longer than `longest`.
  virtual double highest_overload(const Vector &u, double longest) = 0;
  /// The highest overload that find_overloaded() has come across on this rank. It may have skipped
  /// higher ones.
  virtual double highest_overload_seen() const { return 0; }
};
} // namespace perideal
