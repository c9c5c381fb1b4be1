#include "physics/fracture/steering/steering.h"

#include "physics/fracture/steering/tune.h"

namespace perideal
{
namespace
{
/// To any dynamic run, what has softened under slow loading did so at this time.
constexpr double long_ago = -1e30;
} // namespace

Steering::Steering(const Body &body, BondLedger &ledger, const BondLaws &laws)
    : body_(body), ledger_(ledger), laws_(laws), candidates_(body.points().tiles().size())
{
}

double Steering::hold(const BondLaw &law, double age) const
{
  // A fast crack must be free to branch. So the hold is half grown only when a shear wave has
  // travelled this many horizons since the bonds nearby began to soften.
  const double horizons = TUNE(young, 3);
  const Materials &materials = body_.materials();
  const int material = law.materials[0];
  const double squared_speed =
      materials.constants(material).shear_modulus / materials.given(material).density.value_or(1);
  const double distance = horizons * body_.model().horizon_in_spacings * body_.grid().spacing;
  return TUNE(hold, most_hold) -
         (TUNE(hold, most_hold) - 1) / (1 + squared_speed * std::pow(age / distance, 2));
}

void Steering::judge(const Tile &tile, Candidate &candidate, const CrackSurvey &survey, double now)
{
  const SoftenedBond &bond = body_.softened().of(tile)[candidate.index];
  const BondEnds &ends = candidate.ends;
  const Position first = 1. * ends.cells.first;
  const Position along = 1. * (ends.cells.second - ends.cells.first);
  CrackPlane crossing{0.5 * ends.sum(), unit(along)};
  double onset = bond.own_onset;
  double width = bond.own_width;
  if (const std::optional<NearbyCrack> &crack = survey.near(ends.sum())) {
    const double from = survey.height_of(ends.cells.first, ends.sum(), crack->plane);
    const double to = survey.height_of(ends.cells.second, ends.sum(), crack->plane);
    const BondLaw &law = laws_.of_bond(tile.place.first + bond.point, bond.far);
    crossing.normal = crack->plane.normal;
    if (from * to < 0) {
      const Position place = first + from / (from - to) * along;
      crossing.place = place - crack->plane.height_of(place) * crossing.normal;
    } else if (!law.is_interface()) { // which is itself the plane of its crack
      // It softens faster, so that it takes the same energy.
      const double usual =
          law.has_onset() ? onset : std::max(onset, TUNE(usual, 1) * law.estimated_onset);
      const double factor = hold(law, now - crack->time);
      onset = factor * usual;
      width = std::max((width + usual * (1 - factor * factor) / (2 * bond.curve->whole_area())) /
                           factor,
                       0.01 * onset);
    }
  }
  candidate.crossing = {ends.reflection(crossing.place), ends.reflection.turned(crossing.normal)};
  ledger_.move_onset(tile, candidate.index, onset, width);
}

void Steering::judge_all(const Vector &u, double least_share, double now)
{
  const PointSet &points = body_.points();
  points.for_each_tile([&, all = values(u)](const Tile &tile) {
    const SoftenedBonds::List &list = body_.softened().of(tile);
    candidates_[tile.index].clear();
    for (std::size_t index = 0; index < list.size(); ++index)
      if (const SoftenedBond &bond = list[index]; !bond.has_softened() && bond.width > 0)
        if (const double stretch = ledger_.stretch_of(tile, bond, all);
            stretch > least_share * bond.own_onset)
          candidates_[tile.index].push_back(
              {index,
               {body_.grid(), tile.cell_of(bond.point), body_.family().bonds()[bond.bond].offset},
               stretch,
               {}});
  });
  std::vector<Cell> middles;
  for (const std::vector<Candidate> &candidates : candidates_)
    for (const Candidate &candidate : candidates)
      middles.push_back(candidate.ends.sum());
  const bool has_candidates = !middles.empty();
  const CrackSurvey survey(body_, ledger_, u, std::move(middles));
  if (has_candidates)
    points.for_each_tile([&](const Tile &tile) {
      for (Candidate &candidate : candidates_[tile.index])
        judge(tile, candidate, survey, now);
    });
}

template <typename Predicate>
void Steering::remember(double time, const Predicate &softens)
{
  for (const Tile &tile : body_.points().tiles()) {
    for (const Candidate &candidate : candidates_[tile.index])
      if (const SoftenedBond &softened = body_.softened().of(tile)[candidate.index];
          softens(candidate, softened))
        ledger_.planes().of(tile)[softened.point].add(body_.family().bonds()[softened.bond],
                                                      candidate.crossing, time);
    candidates_[tile.index].clear();
  }
}

void Steering::follow(const Vector &u, double dt)
{
  clock_ += dt;
  judge_all(u, 1, clock_);
  remember(clock_, [](const Candidate &candidate, const SoftenedBond &bond) {
    return candidate.stretch > bond.onset;
  });
}

void Steering::steer(const Vector &u)
{
  judge_all(u, -HUGE_VAL, HUGE_VAL);
}

void Steering::commit()
{
  remember(long_ago, [](const Candidate &, const SoftenedBond &bond) { return bond.has_trial(); });
}

void Steering::add_state(StateTable &table)
{
  table.numbers["crack_clock"] = &clock_;
  table.lasting.insert("crack_clock");
}
} // namespace perideal
