#include "physics/contact/pushes.h"

namespace perideal
{
Pushes::Slot Pushes::slot_of(const Cell &cell)
{
  const auto [place, is_new] =
      slots_.try_emplace(cells_of(points_.grid()).index(cell), forces_.size());
  if (is_new) {
    forces_.emplace_back();
    if (const Tile *const tile = points_.owned_tile_at(cell))
      owned_[tile->index].emplace_back(place->second, tile->shift_of(points_.layout(), cell));
    else
      foreign_.emplace_back(place->second, cell);
  }
  return place->second;
}

Pushes::LinkSlots Pushes::slots_of(const Cell &cell, const Links &links)
{
  LinkSlots slots{};
  for (int a = 0; a < points_.dim(); ++a)
    slots[a] = {slot_of(cell + links.end(a, 0)), slot_of(cell + links.end(a, 1))};
  return slots;
}

void Pushes::begin(double largest)
{
  // A sum may be this many binary places above the largest force before it loses a bit.
  constexpr int headroom = 9;
  largest = points_.communicator().max(largest);
  rounder_ = std::isnormal(largest) ? std::ldexp(1.5, std::ilogb(largest) + headroom) : 0;
  std::fill(forces_.begin(), forces_.end(), Position{});
}

void Pushes::add_pulls(const LinkSlots &slots, const Links &links, const Edges &pulls)
{
  for (int a = 0; a < points_.dim(); ++a)
    add(slots[a][1], slots[a][0], (links.count(a) == 2 ? 0.5 : 1) * pulls[a]);
}

void Pushes::deliver()
{
  struct Parcel
  {
    Cell cell;
    Position force;
  };
  if (points_.communicator().size() == 1)
    return;
  std::vector<Parcel> parcels;
  for (const auto &[slot, cell] : foreign_)
    if (forces_[slot] != Position{})
      parcels.push_back({cell, forces_[slot]});
  for (const Parcel &parcel : points_.communicator().concatenate(parcels))
    if (points_.owned_tile_at(parcel.cell) != nullptr) {
      const Slot slot = slot_of(parcel.cell);
      forces_[slot] = forces_[slot] + parcel.force;
    }
}

void Pushes::add_to(const Tile &tile, double *f) const
{
  for (const auto &[slot, shift] : owned_[tile.index])
    if (forces_[slot] != Position{})
      for (int a = 0; a < points_.dim(); ++a)
        f[shift + a * points_.layout().component] += forces_[slot][a];
}
} // namespace perideal
