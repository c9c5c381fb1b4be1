#pragma once

#include "model/connectivity.h"
#include "physics/cracks/crack_surface.h"

namespace perideal
{
/// The parts that the cracks enclose and that the bonds across those no longer hold, numbered from
/// 0 by falling size. All ranks must make each call that takes no tile.
class Fragments
{
public:
  explicit Fragments(const CrackSurface &surface);

  std::size_t size() const { return pieces_.size(); }
  std::size_t of(const Tile &tile, std::uint32_t point) const
  {
    return numbers_[pieces_.of(tile, point)];
  }

  /// Calls `action(row)` with the rows of fragments.csv. The velocity is null in a static run.
  void for_each_row(const Field &displacement, const Field &velocity,
                    const std::function<void(const Row &)> &action) const;

private:
  const Body &body_;
  Pieces pieces_;
  /// The piece of each fragment, and the fragment of each piece.
  std::vector<std::size_t> by_size_;
  std::vector<std::size_t> numbers_;
};

/// Offers the number of each point's fragment as a field.
class FragmentField : public Reporter
{
public:
  explicit FragmentField(const CrackSurface &surface) : surface_(surface) {}

  void add_fields(std::vector<NamedField> &fields, const Vector &u) const override;

private:
  const CrackSurface &surface_;
};
} // namespace perideal
