#include "physics/impactors/impactors.h"

#include "base/require.h"
#include "base/text.h"
#include "physics/impactors/contact_search.h"
#include "physics/impactors/momentum_balance.h"

#include <perideal/base/errors.h>

namespace perideal
{
void check(const Impactor &impactor, const Grid &grid)
{
  const std::string section = "Impactors/" + impactor.name + "/";
  require_positive(impactor.radius, section + "Radius");
  require_positive(impactor.mass, section + "Mass");
  if (const double least = std::sqrt(grid.dimension - 1) * grid.spacing / 2;
      impactor.radius <= least)
    throw InputError(section + "Radius",
                     concat("must be above ", least, ", or the impactor could slip ",
                            "between the points. Use a finer grid."));
  if (impactor.shape == Impactor::Shape::cylinder) {
    require_positive(impactor.length, section + "Length");
    if (!(norm(impactor.axis) > 0))
      throw InputError(section + "Axis", "must not be zero.");
  } else if (impactor.length != 0 || norm(impactor.axis) != 0)
    throw InputError(section + (impactor.length != 0 ? "Length" : "Axis"),
                     "has no meaning for a sphere. Remove it.");
}

Impactors::Impactors(const Body &body, const Constraints &constraints,
                     std::vector<Impactor> impactors)
    : body_(body), points_(body.points()), constraints_(constraints),
      held_(constraints.held_components()), impactors_(std::move(impactors)),
      held_forces_(constraints.size())
{
  for (Impactor &impactor : impactors_) {
    if (impactor.shape == Impactor::Shape::cylinder)
      impactor.axis = unit(impactor.axis);
    logs_.push_back({impactor.velocity, impactor.velocity, 0});
  }
}

void Impactors::check_start(const Vector &u) const
{
  const Grid &grid = points_.grid();
  points_.communicator().together([&] {
    for (const Impactor &impactor : impactors_)
      for (const Tile &tile : points_.tiles()) {
        const auto displacement = on_tile(u, tile, grid.dimension);
        tile.for_each_point([&](const Cell &cell, std::uint32_t point) {
          const Position x = centre_of(grid, cell) + displacement.at(point, grid.dimension);
          if (depth_in(impactor, x - impactor.center) > 1e-6 * grid.spacing)
            throw InputError("Impactors/" + impactor.name + "/Center",
                             "the impactor starts inside the body: it holds the point " +
                                 as_text(x, grid.dimension) + ". Move it back.");
        });
      }
  });
}

void Impactors::deflect(const TimeStep &step, TileSums &work)
{
  require(step.length != 0, "a step that impactors deflect has a length");
  if (!masses_)
    masses_.emplace(Masses::densities(body_));

  // Impulses change paths, and a new path may lead to a new contact. Contacts are only added, so
  // the search comes to an end.
  StruckPoints struck(points_.tiles().size());
  std::vector<Position> changes(impactors_.size());
  ContactSearch search(points_, *masses_, held_, impactors_, step);
  bool has_contacts = false;
  while (search.add_contacts(struck, changes)) {
    changes = MomentumBalance(points_, impactors_, struck).solve(changes);
    has_contacts = true;
  }

  for (std::size_t i = 0; i < impactors_.size(); ++i) {
    impactors_[i].velocity = impactors_[i].velocity + changes[i];
    impactors_[i].center = impactors_[i].center + step.length * impactors_[i].velocity;
  }
  overhang_ = step.previous_length == 0 ? 0 : (step.previous_length - step.length) / 2;
  std::fill(held_forces_.begin(), held_forces_.end(), Position{});
  if (!has_contacts)
    return;
  push_points(struck, step);
  book(struck, work);
  const std::vector<Position> impulses = held_impulses(struck);
  for (std::size_t i = 0; i < impulses.size(); ++i)
    held_forces_[i] = (1 / (step.length + overhang_)) * impulses[i];
}

void Impactors::push_points(const StruckPoints &struck, const TimeStep &step) const
{
  const int dim = points_.dim();
  for (const Tile &tile : points_.tiles())
    for (const auto &[number, point] : struck[tile.index]) {
      const Position change = point.response_to(point.impulse());
      for (int a = 0; a < dim; ++a) {
        on_tile(step.v, tile, dim)[a][number] += change[a];
        on_tile(step.u, tile, dim)[a][number] += step.length * change[a];
      }
    }
}

void Impactors::book(const StruckPoints &struck, TileSums &work)
{
  TileSums impulses(points_, impactors_.size());
  for (const Tile &tile : points_.tiles())
    for (const auto &[number, point] : struck[tile.index]) {
      const Position velocity = point.velocity();
      const Position mean_velocity = 0.5 * (point.previous_velocity + velocity);
      const Position impulse = point.impulse();
      work_.add(dot(impulse, mean_velocity));
      // In a held component, the constraint undoes the impulse and its work.
      for (int a = 0; a < points_.dim(); ++a)
        if (point.mobility[a] > 0)
          *work.of(tile) += impulse[a] * mean_velocity[a];
      for (const Contact &contact : point.contacts) {
        const double separation =
            dot(contact.normal, velocity - impactors_[contact.impactor].velocity);
        dissipated_.add(-contact.impulse * (contact.previous_separation + separation) / 2);
        impulses.of(tile)[contact.impactor] += contact.impulse;
      }
    }
  const std::vector<double> totals = impulses.totals();
  for (std::size_t i = 0; i < logs_.size(); ++i)
    logs_[i].impulse += totals[i];
}

std::vector<Position> Impactors::held_impulses(const StruckPoints &struck) const
{
  TileSums sums(points_, 3 * constraints_.size());
  for (const Tile &tile : points_.tiles())
    if (const auto &of_tile = struck[tile.index]; !of_tile.empty())
      constraints_.for_each(tile, [&](const Constraints::Held &held) {
        if (const auto found = of_tile.find(held.point); found != of_tile.end())
          sums.of(tile)[3 * held.constraint + held.component] +=
              found->second.impulse()[held.component];
      });
  return sums.vector_totals();
}

void Impactors::add_state(StateTable &table)
{
  const auto add_vector = [&](const std::string &prefix, Position &vector) {
    for (int a = 0; a < 3; ++a)
      table.numbers[prefix + "xyz"[a]] = &vector[a];
  };
  for (std::size_t i = 0; i < impactors_.size(); ++i) {
    add_vector(concat("impactor_", i, "_"), impactors_[i].center);
    add_vector(concat("impactor_", i, "_v"), impactors_[i].velocity);
    add_vector(concat("history_impactor_", i, "_v"), logs_[i].reported_velocity);
    table.numbers[concat("impactor_", i, "_impulse")] = &logs_[i].impulse;
  }
  for (std::size_t i = 0; i < held_forces_.size(); ++i)
    add_vector(concat("impactors_on_constraint_", i, "_f"), held_forces_[i]);
  table.numbers["impactors_overhang"] = &overhang_;
  table.sums["impactors_work"] = &work_;
  table.sums["impactors_dissipated_energy"] = &dissipated_;
}

void Impactors::add_energy(Record &record) const
{
  double energy = 0;
  for (const Impactor &impactor : impactors_)
    energy += impactor.mass / 2 * dot(impactor.velocity, impactor.velocity);
  record.object_energies.add("impactor_energy", energy);
  record.object_work += points_.communicator().sum(work_).value();
  record.dissipated_energy += points_.communicator().sum(dissipated_).value();
  require(record.reactions.size() == held_forces_.size(), "a record has its reactions");
  for (std::size_t i = 0; i < held_forces_.size(); ++i)
    record.reactions[i] = record.reactions[i] - held_forces_[i];
}

void Impactors::add_columns(Row &row, double interval) const
{
  for (std::size_t i = 0; i < impactors_.size(); ++i) {
    const Impactor &impactor = impactors_[i];
    const Position lost = logs_[i].reported_velocity - impactor.velocity;
    row.add(impactor.name + "_f",
            interval > 0 ? (impactor.mass / (interval + overhang_)) * lost : Position{},
            points_.dim());
    row.add(impactor.name + "_v", impactor.velocity, points_.dim());
  }
}

void Impactors::close_row()
{
  for (std::size_t i = 0; i < impactors_.size(); ++i)
    logs_[i].reported_velocity = impactors_[i].velocity;
}

void Impactors::describe(Remarks &remarks) const
{
  for (const Impactor &impactor : impactors_)
    if (impactor.shape == Impactor::Shape::cylinder && impactor.length <= points_.grid().spacing)
      remarks.warnings.push_back(
          "Impactors/" + impactor.name +
          "/Length: is no more than the spacing, so the cylinder's side can slip between the "
          "points. Use a finer grid if it strikes with its side.");
}

void Impactors::conclude(Remarks &remarks) const
{
  const bool is_intact = body_.n_broken_bonds() == 0;
  for (std::size_t i = 0; i < impactors_.size(); ++i)
    // An older checkpoint lacks the sum of the impulses, but its velocity shows them.
    if (logs_[i].impulse == 0 && logs_[i].initial_velocity == impactors_[i].velocity)
      remarks.findings.push_back(
          concat("The impactor '", impactors_[i].name, "' never touched the body",
                 is_intact ? ", so it broke nothing" : "", ". Its centre has come to ",
                 as_text(impactors_[i].center, points_.dim()),
                 ": check its Center and Velocity, and the length of the run."));
}
} // namespace perideal
