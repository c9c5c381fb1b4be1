#include "physics/contact/surfaces/body_contact.h"

#include "base/text.h"
#include "grid/field_ranges.h"

#include <atomic>

namespace perideal
{
namespace
{
/// The crack faces catch up with the damage once in this many time steps.
constexpr std::int64_t review_interval = 16;
/// Unless points move fast, the faces retire and get smooth normals only once in this many.
constexpr std::int64_t overhaul_interval = 64;
/// The speeds are measured once in this many.
constexpr std::int64_t speed_interval = 4;

/// A static increment may move two points this many cells against each other.
constexpr double longest_travel = 0.5;
/// So it needs springs across gaps of up to this many cells.
constexpr double widest_gap = 0.6;
} // namespace

BodyContact::BodyContact(const Body &body, double friction, double stiffness_share)
    : body_(body), friction_(friction), neighbourhoods_(body),
      faces_(neighbourhoods_, body, friction), search_(neighbourhoods_, body, faces_),
      surfaces_(neighbourhoods_, body, friction, stiffness_share), pushes_(body.points()),
      energies_(body.points().tiles().size())
{
}

const double *BodyContact::open(const Vector &u)
{
  if (!std::exchange(is_linked_, true))
    for (ContactSet *const set : sets())
      set->resume();
  body_.fields().exchange(u);
  return values(u);
}

void BodyContact::start(Mode mode)
{
  // Springs that have not been used yet come from an earlier stage.
  if (std::exchange(is_linked_, true))
    for (ContactSet *const set : sets())
      set->clear();
  for (ContactSet *const set : sets()) {
    set->resume();
    set->take_over();
  }
  mode_ = mode;
  steps_ = 0;
  travel_ = HUGE_VAL;
}

void BodyContact::find_forces(const double *u)
{
  std::fill(energies_.begin(), energies_.end(), 0.);
  double largest = 0;
  for (ContactSet *const set : sets())
    largest = std::max(largest, set->find_forces(u, mode_ == static_run, energies_));
  pushes_.begin(largest);
  for (ContactSet *const set : sets())
    set->push(pushes_);
  pushes_.deliver();
}

void BodyContact::prepare(const Vector &u)
{
  if (mode_ == static_run || (mode_ == dynamic_run && !is_linked_))
    find_forces(open(u));
}

void BodyContact::overhaul(const Vector &u, bool must_search, TileSums &losses)
{
  LeftSprings left(body_.points().tiles().size());
  const bool has_retired = faces_.retire_spent(values(u), losses, left);
  // New damage may have cut the links of nodes.
  if (must_search || has_retired || (has_new_damage_ != 0 && surfaces_.has_nodes())) {
    surfaces_.take_pairs(search_.find(u), values(u), losses);
    travel_ = 0;
  }
  if (has_retired)
    surfaces_.adopt(left, losses);
  if (std::exchange(has_new_damage_, 0) != 0)
    faces_.smooth_normals(values(u), losses);
}

void BodyContact::follow(const TimeStep &step)
{
  if (step.length == 0)
    start(dynamic_run);
  const double *const u = open(*step.u);
  if (steps_ % speed_interval == 1)
    speed_ = norm(ranges_of(body_.points(), *step.v).spread()) / body_.grid().spacing;
  const double way = std::abs(step.length) * speed_;
  travel_ += way;
  TileSums losses(body_.points(), 1);
  for (ContactSet *const set : sets())
    set->step(u, way, losses);

  const bool must_search = travel_ + way > PairSearch::margin;
  if (must_search || steps_ % review_interval == 0) {
    if (faces_.review(u, losses))
      has_new_damage_ = 1;
    if (must_search || steps_ % overhaul_interval == 0)
      overhaul(*step.u, must_search, losses);
  }
  ++steps_;
  if (step.length == 0)
    surfaces_.step(u, way, losses);
  losses.add_to(lost_, 0);
  find_forces(u);
}

void BodyContact::find_candidates(const Vector &u)
{
  if (mode_ != static_run)
    start(static_run);
  const double *const values = open(u);
  TileSums losses(body_.points(), 1);
  if (faces_.review(values, losses))
    has_new_damage_ = 1;
  overhaul(u, true, losses);
  surfaces_.face_nearest(widest_gap, losses);
  losses.add_to(lost_, 0);
}

void BodyContact::stick(bool all)
{
  for (ContactSet *const set : sets())
    set->for_each_spring(nullptr, [all](const Tile &, std::uint32_t, Spring &spring,
                                        const Position &) { spring.stick(all); });
}

bool BodyContact::update(const Vector &u, double relaxation)
{
  const double *const values = open(u);
  std::atomic<bool> has_changed = surfaces_.aim_springs(values, widest_gap);
  for (ContactSet *const set : sets())
    set->for_each_spring(values,
                         [&](const Tile &, std::uint32_t, Spring &spring, const Position &motion) {
                           if (spring.update_limit(spring.tried(motion).pressure, relaxation))
                             has_changed = true;
                         });
  return body_.communicator().any(has_changed);
}

double BodyContact::travel_ratio(const FieldRanges &travel) const
{
  return norm(travel.spread()) / (longest_travel * body_.grid().spacing);
}

double BodyContact::work_error(const Vector &u)
{
  const double *const values = open(u);
  TileSums sums(body_.points(), 1);
  for (ContactSet *const set : sets())
    set->for_each_spring(
        values, [&](const Tile &tile, std::uint32_t, Spring &spring, const Position &motion) {
          *sums.of(tile) += spring.work_error(spring.tried(motion));
        });
  return point_volume(body_.grid()) * sums.totals()[0];
}

void BodyContact::commit(const Vector &u)
{
  const double *const values = open(u);
  TileSums losses(body_.points(), 1);
  for (ContactSet *const set : sets())
    set->commit(values, losses);
  losses.add_to(lost_, 0);
}

void BodyContact::add_supports(const Vector &u, Supports &supports)
{
  // The other end of these springs is no ground, but yields too.
  constexpr double share = 0.1;
  const double *const values = open(u);
  for (ContactSet *const set : sets())
    set->for_each_spring(
        values, [&](const Tile &tile, std::uint32_t point, Spring &spring, const Position &motion) {
          if (spring.tried(motion).overlap >= 0)
            supports[tile.index].push_back(spring.as_support(point, share));
        });
}

void BodyContact::add_state(StateTable &table)
{
  for (ContactSet *const set : sets())
    set->add_state(table);
  for (const char *const list : {"crack_face", "crack_face_bond", "retired_crack_face",
                                 "contact_node", "contact_partner", "contact_spring"})
    table.lasting.insert(list);
  table.sums["contact_loss"] = &lost_;
  table.numbers.insert({{"contact_speed", &speed_}, {"contact_travel", &travel_}});
  table.counts.insert({{"contact_mode", &mode_},
                       {"contact_steps", &steps_},
                       {"contact_warnings", &warnings_},
                       {"contact_has_new_damage", &has_new_damage_}});
}

void BodyContact::add_energy(Record &record) const
{
  record.dissipated_energy += point_volume(body_.grid()) * body_.communicator().sum(lost_).value();
}

void BodyContact::inspect(const Vector &, double t, Remarks &remarks)
{
  if (warnings_ > 0 || !(surfaces_.deepest_overlap() > 0.5))
    return;
  ++warnings_;
  remarks.warnings.push_back(
      concat("at t = ", t,
             " two surfaces are pressed more than half a cell into each other. Contact is "
             "too soft for strains of over a tenth, or speeds of over a third of the waves', and "
             "may give way."));
}

void BodyContact::describe(Remarks &remarks) const
{
  remarks.lines.emplace_back("contact", friction_ > 0 ? concat("with a friction of ", friction_)
                                                      : "without friction");
}
} // namespace perideal
