#include "physics/contact/springs/contact_forces.h"

namespace perideal
{
std::pair<ContactForces::Slot, bool> ContactForces::find_slot(const Cell &cell)
{
  const auto [place, is_new] = slots_.try_emplace(points_.mirrors().index_of(cell), forces_.size());
  if (is_new)
    forces_.emplace_back();
  return {place->second, is_new};
}

ContactForces::Slot ContactForces::slot_of(const Cell &cell)
{
  const Reflection onto = Reflection::onto(points_.grid(), cell);
  const Cell original = onto(cell);
  const auto [slot, is_new] = find_slot(original);
  if (const Tile *const tile = is_new ? points_.owned_tile_at(original) : nullptr)
    owned_[tile->index].emplace_back(slot, tile->shift_of(points_.layout(), original));
  else if (is_new)
    foreign_.emplace_back(slot, original);
  if (onto.is_identity())
    return slot;
  const auto [of_image, is_new_image] = find_slot(cell);
  if (is_new_image)
    images_.push_back({of_image, slot, onto});
  return of_image;
}

ContactForces::LinkSlots ContactForces::slots_of(const Cell &cell, const Links &links)
{
  LinkSlots slots{};
  for (int a = 0; a < points_.dim(); ++a)
    slots[a] = {slot_of(cell + links.end(a, 0)), slot_of(cell + links.end(a, 1))};
  return slots;
}

void ContactForces::begin(double largest)
{
  // A sum may be this many binary places above the largest force before it loses a bit.
  constexpr int headroom = 9;
  largest = points_.communicator().max(largest);
  rounder_ = std::isnormal(largest) ? std::ldexp(1.5, std::ilogb(largest) + headroom) : 0;
  std::fill(forces_.begin(), forces_.end(), Position{});
}

void ContactForces::add_couple(const LinkSlots &slots, const Links &links,
                               const Edges &couple_forces)
{
  for (int a = 0; a < points_.dim(); ++a)
    add(slots[a][1], slots[a][0], (links.count(a) == 2 ? 0.5 : 1) * couple_forces[a]);
}

void ContactForces::deliver()
{
  struct Parcel
  {
    Cell cell;
    Position force;
  };
  // What pushes an image has an image that pushes the original.
  for (const auto &[image, original, reflection] : images_)
    forces_[original] = forces_[original] + reflection.turned(std::exchange(forces_[image], {}));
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

void ContactForces::add_to(const Tile &tile, double *f) const
{
  for (const auto &[slot, shift] : owned_[tile.index])
    if (forces_[slot] != Position{})
      for (int a = 0; a < points_.dim(); ++a)
        f[shift + a * points_.layout().component] += forces_[slot][a];
}
} // namespace perideal
