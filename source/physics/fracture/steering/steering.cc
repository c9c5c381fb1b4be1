#include "physics/fracture/steering/steering.h"

#include "model/strain_fit.h"
#include "physics/fracture/criteria/criterion.h"
#include "physics/fracture/steering/tune.h"

namespace perideal
{
namespace
{
/// To any dynamic run, what has softened under slow loading did so at this time.
constexpr double long_ago = -1e30;
} // namespace

Steering::Steering(const Body &body, BondLedger &ledger, const BondLaws &laws,
                   const Problem &problem)
    : body_(body), ledger_(ledger), laws_(laws),
      must_hold_(no_fail_points(body.points(), problem.fracture.no_fail_region)),
      fronts_(body, problem.cracks, body.model().horizon_in_spacings),
      candidates_(body.points().tiles().size())
{
}

double Steering::hold(const BondLaw &law, double age) const
{
  // A fast crack must be free to branch. So the hold is half grown only when a shear wave has
  // travelled this many horizons since the bonds nearby began to soften.
  const double horizons = TUNE(young, 1.5);
  const Materials &materials = body_.materials();
  const int material = law.materials[0];
  const double squared_speed =
      materials.constants(material).shear_modulus / materials.given(material).density.value_or(1);
  const double distance = horizons * body_.model().horizon_in_spacings * body_.grid().spacing;
  return 1 - 1 / (1 + std::pow(squared_speed * std::pow(age / distance, 2), TUNE(sharp, 2)));
}

void Steering::judge(const Tile &tile, Candidate &candidate, const CrackSurvey &survey, double now,
                     double level)
{
  const SoftenedBond &bond = body_.softened().of(tile)[candidate.index];
  const BondLaw &law = laws_.of_bond(tile.place.first + bond.point, bond.far);
  const BondEnds &ends = candidate.ends;
  const Position first = 1. * ends.cells.first;
  const Position along = 1. * (ends.cells.second - ends.cells.first);
  CrackPlane crossing{0.5 * ends.sum(), unit(along)};
  const Bond &member = body_.family().bonds()[bond.bond];
  const auto across = [&](double cosine) {
    return law.criterion->across_crack(law, body_, member, tile.place.first + bond.point, bond.far,
                                       cosine);
  };
  double onset = law.has_onset() ? law.onset : bond.own_onset;
  double width = law.has_onset() ? law.width : bond.own_width;
  const auto put_off = [&](double factor, double least) {
    width =
        factor < 1
            ? factor * width
            : std::max((width + onset * (1 - factor * factor) / (2 * bond.curve->whole_area())) /
                           factor,
                       least * factor * onset);
    onset *= factor;
  };
  std::optional<NearbyCrack> crack = survey.near(ends.sum());
  if (const std::optional<Position> root = fronts_.root_near(tile, crossing.place);
      root && TUNE(anchor, 1) > 0) {
    Position &place = crack ? crack->plane.place : crossing.place;
    const double left = std::max(
        0., 1 - std::pow(norm(*root - crossing.place) / body_.model().horizon_in_spacings, 2));
    place = place + (left > 0 ? std::pow(left, TUNE(ap, 1)) : 0) * (*root - place);
  }
  if (crack) {
    const double from = survey.height_of(ends.cells.first, ends.sum(), crack->plane);
    const double to = survey.height_of(ends.cells.second, ends.sum(), crack->plane);
    crossing.normal = crack->plane.normal;
    if (from * to < 0) {
      const Position place = first + from / (from - to) * along;
      crossing.place = place - crack->plane.height_of(place) * crossing.normal;
      if (!law.is_interface()) {
        const SofteningRange range = across(std::abs(dot(unit(along), crossing.normal)));
        onset = range.onset;
        width = range.width;
        if (const double late = std::min(across(1).onset * (law.has_onset() ? 1 : TUNE(ccap, 1)),
                                         candidate.stretch / std::abs(level)) /
                                onset;
            late > 1 && (law.has_onset() || level < 0 || TUNE(clate, 0) != 0))
          put_off(late, TUNE(lw, 0.3));
      }
    } else if (!law.is_interface()) { // which is itself the plane of its crack
      const SofteningRange square = across(1);
      onset = square.onset;
      width = square.width;
      const double least = std::min(1., law.onset / onset);
      put_off(least + ((law.has_onset() ? TUNE(hold, 1.4) : TUNE(chold, 1.5)) - least) *
                          hold(law, now - crack->time),
              TUNE(hw, 0.01));
    }
  }
  candidate.cosine = std::abs(dot(unit(along), crossing.normal));
  candidate.crossing = {ends.reflection(crossing.place), ends.reflection.turned(crossing.normal)};
  ledger_.move_onset(tile, candidate.index, onset, width);
}

void Steering::activate_crossing(const Tile &tile, std::uint32_t point,
                                 std::vector<Activation> &activated) const
{
  const CrackPlane plane = *ledger_.planes().beside(tile, point);
  const Cell cell = tile.cell_of(point);
  const double height = plane.height_of(1. * cell);
  if (height > TUNE(ah, 9))
    return;
  ledger_.neighbourhoods().of(tile).for_each_bond(cell, [&](const Neighbour &neighbour) {
    if (neighbour.is_removed || must_hold_[neighbour.q] ||
        height * plane.height_of(1. * (cell + neighbour.bond.offset)) > 0)
      return;
    if (const BondLaw &law = laws_.of_bond(neighbour.p, neighbour.q);
        law.criterion != nullptr && !law.snaps && !law.is_interface() &&
        (law.has_onset() || TUNE(cact, 1) != 0)) {
      const double cosine = std::abs(dot(direction_of(neighbour.bond), plane.normal));
      const SofteningRange range =
          law.criterion->across_crack(law, body_, neighbour.bond, neighbour.p, neighbour.q, cosine);
      activated.push_back({cell, neighbour.index, law.number, std::min(range.onset, law.onset),
                           range.width, -cosine});
    }
  });
}

void Steering::judge_all(const Vector &u, double least_share, double now, double level)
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
               {},
               0});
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
        judge(tile, candidate, survey, now, level);
    });
}

template <typename Predicate>
void Steering::remember(double time, const Predicate &softens)
{
  std::vector<std::vector<Activation>> activated(candidates_.size());
  for (const Tile &tile : body_.points().tiles()) {
    std::vector<std::uint32_t> points;
    for (const Candidate &candidate : candidates_[tile.index])
      if (const SoftenedBond &softened = body_.softened().of(tile)[candidate.index];
          softens(candidate, softened)) {
        ledger_.planes().of(tile)[softened.point].add(body_.family().bonds()[softened.bond],
                                                      candidate.crossing, time);
        if (candidate.cosine > TUNE(acos, 0.7) &&
            (points.empty() || points.back() != softened.point))
          points.push_back(softened.point);
      }
    candidates_[tile.index].clear();
    if (TUNE(p, 0.5) > 0)
      for (const std::uint32_t point : points)
        activate_crossing(tile, point, activated[tile.index]);
  }
  activated_ = std::move(activated);
}

void Steering::spread()
{
  activate(std::exchange(activated_, {}), body_, laws_, ledger_);
}

void Steering::follow(const Vector &u, double dt)
{
  clock_ += dt;
  judge_all(u, 1, clock_, HUGE_VAL);
  remember(clock_, [](const Candidate &candidate, const SoftenedBond &bond) {
    return candidate.stretch > bond.onset;
  });
}

void Steering::steer(const Vector &u, double divisor)
{
  judge_all(u, -HUGE_VAL, HUGE_VAL, divisor);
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
