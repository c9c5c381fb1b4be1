#include "physics/fracture/fracture.h"

#include "base/stopwatch.h"
#include "base/text.h"
#include "physics/fracture/description.h"
#include "physics/fracture/plain_bond_test.h"
#include "physics/fracture/screening/screened_bond_test.h"

namespace perideal
{
Fracture::Fracture(const Problem &problem, const System &system)
    : body_(*system.body), force_(system.force), no_fail_region_(problem.fracture.no_fail_region),
      softens_(failure_of(problem) == Failure::softening), coupling_(system.find<BondCoupling>()),
      laws_(problem, body_), measure_(body_, laws_, softens_ ? coupling_ : nullptr),
      neighbourhoods_(body_), softener_(*system.body, measure_, coupling_, neighbourhoods_)
{
  const bool has_onsets = laws_.has(BondLaw::Kind::sudden) || laws_.has(BondLaw::Kind::brittle);
  if (has_onsets && system.summation)
    test_ = std::make_unique<ScreenedBondTest>(measure_, problem.fracture);
  else if (has_onsets)
    test_ = std::make_unique<PlainBondTest>(measure_, no_fail_region_);
  if (laws_.has(BondLaw::Kind::cohesive))
    arming_.emplace(measure_, system.summation.get(), neighbourhoods_, problem.fracture);
}

void Fracture::couple(const Vector &u)
{
  if (measure_.coupling() != nullptr)
    coupling_->measure(*force_, u);
}

bool Fracture::enlist_overloaded(const Vector &u, double overload,
                                 std::initializer_list<BondLaw::Kind> kinds)
{
  if (std::none_of(kinds.begin(), kinds.end(),
                   [&](BondLaw::Kind kind) { return laws_.has(kind); })) {
    Fields::exchange(u);
    return false;
  }
  const PointSet &points = body_.points();
  const bool has_one_law = body_.materials().size() == 1;
  std::vector<std::vector<FailingBond>> failing(points.tiles().size());
  test_->find_overloaded(u, overload, [&](const Tile &tile, const Cell &cell, std::uint32_t bond) {
    const BondLaw &law =
        has_one_law ? laws_.between(0, 0)
                    : laws_.of_bond(points.point_at(cell),
                                    points.point_at(cell + body_.family().bonds()[bond].offset));
    if (std::find(kinds.begin(), kinds.end(), law.kind) != kinds.end())
      failing[tile.index].push_back(
          {cell, bond, law.onset, law.kind == BondLaw::Kind::brittle ? law.onset : 0, false});
  });
  if (std::all_of(failing.begin(), failing.end(), [](const auto &bonds) { return bonds.empty(); }))
    return false;
  points.for_each_tile([&](const Tile &tile) { softener_.enlist(tile, failing[tile.index]); });
  return true;
}

void Fracture::follow(const TimeStep &step)
{
  timed(seconds_, [&] {
    couple(*step.u);
    if (arming_)
      n_armed_ += arming_->arm(*force_, *step.u, 1, softener_);
    enlist_overloaded(*step.u, 1, {BondLaw::Kind::sudden, BondLaw::Kind::brittle});
    softener_.follow(*step.u, *step.v, step.length);
  });
}

double Fracture::highest_overload(const Vector &u, double longest)
{
  double highest = 0;
  timed(seconds_, [&] {
    couple(u);
    // One of these two exists, and exchanges the halo for the softener.
    if (test_)
      highest = test_->highest_overload(u, longest);
    if (arming_)
      highest = std::max(highest, arming_->highest_overload(*force_, u));
    highest = std::max(highest, softener_.highest_overload(u));
  });
  return highest;
}

double Fracture::overload(const Vector &u)
{
  return highest_overload(u, HUGE_VAL);
}

void Fracture::initiate(const Vector &u, double overload)
{
  timed(seconds_, [&] {
    if (arming_) {
      couple(u);
      n_armed_ += arming_->arm(*force_, u, overload, softener_);
    }
    if (laws_.has(BondLaw::Kind::sudden)) {
      enlist_overloaded(u, overload, {BondLaw::Kind::sudden});
      softener_.snap(u, overload);
    }
  });
}

double Fracture::trial(const Vector &u, const TrialLimits &limits)
{
  const double overload = limits.divisor;
  const double most_change = limits.most_change;
  // With a coupling, the shares and the stretches that drive them depend on each other.
  constexpr int most_sweeps = 100;
  constexpr double least_relaxation = 0.125;
  constexpr double settled_change = 1e-5;
  if (!softens_)
    return 0;
  Softener::Change change{};
  timed(seconds_, [&] {
    couple(u);
    const bool enlisted = enlist_overloaded(u, overload, {BondLaw::Kind::brittle});
    change = softener_.try_out(u, overload, most_change);
    double relaxation = 1;
    for (int sweep = 0;
         coupling_ != nullptr && sweep < most_sweeps && change.since_last_trial > settled_change;
         ++sweep) {
      if (sweep == 0 && body_.communicator().any(enlisted))
        coupling_->measure(*force_, u);
      else
        coupling_->measure_again(*force_, u);
      const double last_change = change.since_last_trial;
      change = softener_.try_out(u, overload, most_change, relaxation);
      // A bond that softens relieves its neighbours. Near ν = 0.5 full sweeps overshoot, and swing.
      if (change.since_last_trial > (1 - relaxation / 3) * last_change)
        relaxation = std::max(relaxation / 2, least_relaxation);
    }
  });
  return change.since_commit;
}

void Fracture::commit(const Vector &)
{
  timed(seconds_, [&] { softener_.commit(); });
}

std::int64_t Fracture::damage_at(const Vector &u, double overload)
{
  const std::int64_t armed_before = n_armed_;
  softener_.take_n_changed_ends();
  initiate(u, overload);
  trial(u, {overload});
  commit(u);
  return std::max(n_armed_ - armed_before,
                  body_.communicator().sum(softener_.take_n_changed_ends()) / 2);
}

std::int64_t Fracture::revision() const
{
  // A version 1 checkpoint knows only the broken bonds.
  return softens_ ? softener_.revision() + n_armed_ : body_.n_broken_bonds();
}

void Fracture::add_state(StateTable &table)
{
  softener_.add_state(table);
  table.counts["armed_bonds"] = &n_armed_;
  table.numbers["highest_overload"] = &highest_overload_;
  table.lasting.insert({"softened_bond", "softening_revision", "armed_bonds", "fracture_energy"});
}

void Fracture::describe(Remarks &remarks) const
{
  for (const BondLaw &law : laws_.all())
    describe_law(body_, law, arming_ ? arming_->n_limited_points(law) : 0, remarks);
}

void Fracture::inspect(const Vector &u, double, Remarks &)
{
  // A long bond averages the stretches of the short ones along it, so only those are measured.
  const double longest = 3.1 * body_.grid().spacing;
  if (revision() > 0)
    return;
  const double seen = body_.communicator().max(test_ ? test_->highest_overload_seen() : 0);
  highest_overload_ = std::max({highest_overload_, seen, highest_overload(u, longest)});
}

std::string Fracture::why_all_hold() const
{
  std::int64_t protected_points = 0;
  std::int64_t failing_points = 0;
  if (!no_fail_region_.is_zero())
    for (const Tile &tile : body_.points().tiles())
      tile.for_each_point([&](const Cell &cell, std::uint32_t point) {
        const int material = body_.materials().at(tile.place.first + point);
        if (laws_.between(material, material).kind == BondLaw::Kind::unbreakable)
          return;
        ++failing_points;
        protected_points += no_fail_region_(centre_of(body_.grid(), cell)) != 0 ? 1 : 0;
      });
  protected_points = body_.communicator().sum(protected_points);
  failing_points = body_.communicator().sum(failing_points);
  if (protected_points > 0 && protected_points == failing_points && highest_overload_ == 0)
    return "Fracture/No-fail region covers every point that could fail.";

  std::string why =
      concat("The highest ", arming_ ? "stress" : "stretch", " seen was ",
             rounded(100 * highest_overload_, 3),
             softens_ ? "% of that at which bonds start to fail." : "% of the critical one.");
  if (protected_points > 0)
    why += concat(" That leaves out the ", grouped(protected_points), " of ",
                  grouped(failing_points), " points in Fracture/No-fail region.");
  return why;
}

void Fracture::conclude(Remarks &remarks) const
{
  remarks.fracture_seconds += seconds_;
  if (revision() == 0 && body_.n_broken_bonds() == 0)
    remarks.findings.push_back("No bond broke. " + why_all_hold());
  else if (softens_)
    remarks.findings.push_back(grouped(softener_.n_softened()) +
                               " bonds have softened and still hold.");
}
} // namespace perideal
