#include "solvers/statics/peak_forces.h"

#include "base/text.h"
#include "engine/active_set.h"

namespace perideal
{
std::vector<Position> outer_forces(const System &system, const Vector &u)
{
  const PointSet &points = system.body->points();
  TileSums reactions(points, 3 * system.constraints->size());
  if (system.constraints->size() > 0)
    system.force->apply(u, Forces::whole, [&](const Tile &tile, const TileValues<double> &force) {
      system.loads->add_to(tile, force);
      system.constraints->for_each(
          tile, [&, volume = point_volume(points.grid())](const Constraints::Held &held) {
            reactions.of(tile)[3 * held.constraint + held.component] -=
                volume * force[held.component][held.point];
          });
    });
  std::vector<Position> forces = reactions.vector_totals();
  for (const Position &total : system.loads->totals())
    forces.push_back(total);
  for (const auto &set : system.components.all<ActiveSet>())
    for (const Position &force : set->outer_forces(u))
      forces.push_back(force);
  return forces;
}

PeakForces::PeakForces(const System &system) : system_(system)
{
  for (std::size_t i = 0; i < system.constraints->size(); ++i) {
    names_.push_back("Constraints/" + system.constraints->name(i));
    for (int a = 0; a < system.body->dim(); ++a)
      if (system.constraints->joins_its_image(i, a))
        balanced_.emplace(i, a);
  }
  for (std::size_t i = 0; i < system.loads->size(); ++i)
    names_.push_back("Loads/" + system.loads->name(i));
  for (const auto &set : system.components.all<ActiveSet>())
    for (const std::string &name : set->outer_names())
      names_.push_back(name);
  peaks_.resize(names_.size());
  held_.resize(names_.size());
}

void PeakForces::raise_to(std::size_t index, Position force)
{
  for (int a = 0; a < 3; ++a)
    if (balanced_.count({index, a}) > 0)
      force[a] = 0;
  if (norm(force) > norm(peaks_[index]))
    peaks_[index] = force;
}

void PeakForces::observe(const Vector &u)
{
  const std::vector<Position> forces = outer_forces(system_, u);
  for (std::size_t i = 0; i < forces.size(); ++i)
    raise_to(i, held_[i] = forces[i]);
}

void PeakForces::observe_scaled(const Vector &u, double overload)
{
  const std::vector<Position> forces = outer_forces(system_, u);
  for (std::size_t i = 0; i < forces.size(); ++i)
    raise_to(i, (1 / overload) * forces[i]);
}

void PeakForces::observe_towards(const Vector &u, double share)
{
  const std::vector<Position> forces = outer_forces(system_, u);
  for (std::size_t i = 0; i < forces.size(); ++i)
    raise_to(i, held_[i] + share * (forces[i] - held_[i]));
}

bool PeakForces::loads_have_kept_proportion() const
{
  const std::vector<Position> totals = system_.loads->totals();
  double product = 0;
  double square = 0;
  double held_square = 0;
  for (std::size_t i = 0; i < totals.size(); ++i) {
    const Position &held = held_[system_.constraints->size() + i];
    product += dot(totals[i], held);
    square += dot(totals[i], totals[i]);
    held_square += dot(held, held);
  }
  return product >= (1 - 1e-7) * std::sqrt(square) * std::sqrt(held_square);
}

std::vector<std::pair<std::string, Position>> PeakForces::all() const
{
  std::vector<std::pair<std::string, Position>> named;
  for (std::size_t i = 0; i < peaks_.size(); ++i)
    named.emplace_back(names_[i], peaks_[i]);
  return named;
}

void PeakForces::add_state(StateTable &table)
{
  for (std::size_t i = 0; i < peaks_.size(); ++i)
    for (int a = 0; a < 3; ++a) {
      table.numbers[concat("peak_", i, "_f", "xyz"[a])] = &peaks_[i][a];
      table.numbers[concat("held_", i, "_f", "xyz"[a])] = &held_[i][a];
    }
}
} // namespace perideal
