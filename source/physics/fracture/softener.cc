#include "physics/fracture/softener.h"

#include "grid/field_place.h"
#include "physics/fracture/softening_curve.h"

#include <perideal/base/errors.h>

#include <numeric>

namespace perideal
{
namespace
{
/// A bond that loses less of its stiffness than this does not count as changed.
constexpr double noticeable_loss = 1e-3;

bool has_trial(const SoftenedBond &softened)
{
  return softened.trial > softened.reached;
}

/// One end of a softened bond in a checkpoint.
struct SoftenedRow
{
  using Number = double;

  Position cell;
  Position offset;
  double onset;
  double width;
  double reached;
  double is_exponential;
};

/// Throws a RunError for a row that is no bond of the tile.
FailingBond bond_of(const SoftenedRow &row, const Body &body, const Tile &tile)
{
  const auto whole = [](const Position &x) {
    const auto part = [&](int a) {
      return std::abs(x[a]) < 1e9 ? static_cast<int>(x[a]) : -1000000000;
    };
    return Cell{part(0), part(1), part(2)};
  };
  const Cell cell = whole(row.cell);
  const Cell offset = whole(row.offset);
  const std::optional<std::uint32_t> bond =
      Box::around({}).grown(body.layout().reach).contains(offset) ? body.family().find(offset)
                                                                  : std::nullopt;
  if (!bond || !tile.box().contains(cell) || !body.points().covers(Box::around(cell)) ||
      !body.points().covers(Box::around(cell + offset)))
    throw RunError("it lists a softened bond that the body does not have");
  return {cell, *bond, row.onset, row.width, row.is_exponential != 0};
}
} // namespace

Softener::Softener(Body &body, const BondMeasure &measure, const BondCoupling *coupling,
                   const Neighbourhoods &neighbourhoods)
    : body_(body), measure_(measure), coupling_(coupling), neighbourhoods_(neighbourhoods),
      n_changed_ends_(body.points().tiles().size())
{
}

void Softener::enlist(const Tile &tile, const std::vector<FailingBond> &bonds)
{
  SoftenedBonds::List &list = body_.softened().of(tile);
  const auto old_size = static_cast<std::ptrdiff_t>(list.size());
  RemovedBonds::List removed(1);
  // In this order the bonds of a segment follow each other, and find its list in the cache.
  std::vector<std::pair<std::uint64_t, const FailingBond *>> in_turn;
  in_turn.reserve(bonds.size());
  for (const FailingBond &failing : bonds)
    in_turn.emplace_back(std::uint64_t{tile.point_at(failing.cell)} << 32 | failing.bond, &failing);
  std::sort(in_turn.begin(), in_turn.end(),
            [](const auto &a, const auto &b) { return a.first < b.first; });
  for (const auto &[key, next] : in_turn) {
    const FailingBond &failing = *next;
    const auto point = static_cast<std::uint32_t>(key >> 32);
    const std::size_t far =
        body_.points().point_at(failing.cell + body_.family().bonds()[failing.bond].offset);
    const double factor = body_.factors().separable(tile.place.first + point, far) +
                          body_.factors().deviations().weight(tile, failing.cell, failing.bond);
    list.push_back({point, static_cast<std::uint32_t>(tile.shift_of(body_.layout(), failing.cell)),
                    failing.bond, static_cast<std::uint32_t>(far), factor, failing.onset,
                    failing.width, failing.is_exponential, failing.onset,
                    failing.width > 0 ? failing.onset : 2 * failing.onset, 1});
    const LaneMask lane = lane_bit(tile.lane_of(failing.cell));
    removed[0] = {failing.bond, lane, 0, 0, is_broken_at_once(list.back()) ? LaneMask{0} : lane};
    body_.removed().add(tile, tile.segment_of(failing.cell), removed);
  }
  const auto in_order = [](const SoftenedBond &a, const SoftenedBond &b) {
    return std::pair(a.point, a.bond) < std::pair(b.point, b.bond);
  };
  std::inplace_merge(list.begin(), list.begin() + old_size, list.end(), in_order);
}

double Softener::driver_of(const Tile &tile, const SoftenedBond &softened, const double *u) const
{
  const std::size_t near = tile.place.first + softened.point;
  return measure_.driver(body_.family().bonds()[softened.bond], near, softened.far,
                         difference_between(body_.points(), u, near, softened.far));
}

double Softener::highest_overload(const Vector &u) const
{
  std::vector<double> highest(n_changed_ends_.size() + 1);
  body_.points().for_each_tile([&, all = values(u)](const Tile &tile) {
    for (const SoftenedBond &softened : body_.softened().of(tile))
      highest[tile.index] =
          std::max(highest[tile.index], driver_of(tile, softened, all) / softened.reached);
  });
  return body_.communicator().max(*std::max_element(highest.begin(), highest.end()));
}

Softener::Change Softener::try_out(const Vector &u, double overload, double most_change,
                                   double relaxation)
{
  std::vector<double> since_commit(n_changed_ends_.size() + 1);
  std::vector<double> since_last_trial(since_commit.size());
  body_.points().for_each_tile([&, all = values(u)](const Tile &tile) {
    const std::array<double, 2> areas{softening_area(false), softening_area(true)};
    Change most{0, 0};
    for (SoftenedBond &softened : body_.softened().of(tile)) {
      const double stretch = driver_of(tile, softened, all) / overload;
      if (!(stretch > softened.reached) && !has_trial(softened))
        continue;
      const double whole_way = 2 * areas[softened.is_exponential ? 1 : 0] * softened.width;
      const double change = std::clamp((stretch - softened.reached) / whole_way, 0., most_change);
      const double before = softened.share * softened.trial / softened.onset;
      const double last_trial = softened.trial;
      softened.trial = change < most_change ? std::max(stretch, softened.reached)
                                            : softened.reached + change * whole_way;
      softened.share = stiffness_left(softened, softened.trial);
      most.since_commit = std::max(most.since_commit, change);
      most.since_last_trial =
          std::max(most.since_last_trial,
                   std::abs(before - softened.share * softened.trial / softened.onset));
      if (relaxation < 1) {
        softened.trial = last_trial + relaxation * (softened.trial - last_trial);
        softened.share = stiffness_left(softened, softened.trial);
      }
    }
    since_commit[tile.index] = most.since_commit;
    since_last_trial[tile.index] = most.since_last_trial;
  });
  const auto highest = [&](const std::vector<double> &all) {
    return body_.communicator().max(*std::max_element(all.begin(), all.end()));
  };
  return {highest(since_commit), highest(since_last_trial)};
}

void Softener::commit()
{
  const std::vector<Bond> &family = body_.family().bonds();
  TileSums used(body_.points(), 1);
  std::vector<char> changed(n_changed_ends_.size());
  body_.points().for_each_tile([&](const Tile &tile) {
    for (const SoftenedBond &softened : body_.softened().of(tile))
      if (const Bond &bond = family[softened.bond]; has_trial(softened)) {
        *used.of(tile) +=
            point_volume(body_.grid()) / 2 * softened.factor * bond.stiffness * bond.length *
            bond.length *
            (energy_used(softened, softened.trial) - energy_used(softened, softened.reached));
        changed[tile.index] = 1;
      }
    keep(tile);
  });
  used.add_to(energy_, 0);
  revision_ += body_.communicator().any(std::count(changed.begin(), changed.end(), 1) > 0) ? 1 : 0;
}

void Softener::revert()
{
  body_.points().for_each_tile([&](const Tile &tile) {
    for (SoftenedBond &softened : body_.softened().of(tile))
      if (has_trial(softened)) {
        softened.trial = softened.reached;
        softened.share = stiffness_left(softened, softened.reached);
      }
  });
}

void Softener::keep(const Tile &tile)
{
  SoftenedBonds::List &list = body_.softened().of(tile);
  bool any_broke = false;
  for (SoftenedBond &softened : list) {
    if (!has_trial(softened))
      continue;
    if (softened.share <= (1 - noticeable_loss) * stiffness_left(softened, softened.reached))
      ++n_changed_ends_[tile.index];
    softened.reached = softened.trial;
    any_broke = any_broke || softened.share == 0;
    if (softened.share == 0 && !is_broken_at_once(softened))
      body_.removed().finish(tile, tile.cell_of(softened.point), softened.bond);
  }
  if (any_broke)
    list.erase(std::remove_if(list.begin(), list.end(),
                              [](const SoftenedBond &softened) { return softened.share == 0; }),
               list.end());
}

bool Softener::drive(const Tile &tile, const double *u)
{
  bool any = false;
  for (SoftenedBond &softened : body_.softened().of(tile)) {
    softened.trial = std::max(softened.trial, driver_of(tile, softened, u));
    any = any || has_trial(softened);
  }
  return any;
}

Softener::Freed Softener::release(const Tile &tile, const double *u, const double *v, double dt)
{
  const PointSet &points = body_.points();
  SoftenedBonds::List &list = body_.softened().of(tile);
  Freed sum{0, 0};
  for (auto next = list.begin();
       (next = std::find_if(next, list.end(), has_trial)) != list.end();) {
    const std::uint32_t point = next->point;
    const std::size_t p = tile.place.first + point;
    const auto coupled_energy = [&] {
      return coupling_ == nullptr
                 ? 0
                 : coupling_->cross_energy(neighbourhoods_.of(tile), tile.cell_of(point), u, v, dt);
    };
    double freed = coupled_energy();
    for (; next != list.end() && next->point == point; ++next) {
      if (!has_trial(*next))
        continue;
      const Bond &bond = body_.family().bonds()[next->bond];
      const Position now = difference_between(points, u, p, next->far);
      const Position before =
          v == nullptr ? now : now - dt * difference_between(points, v, p, next->far);
      const double share = stiffness_left(*next, next->trial);
      freed += (std::exchange(next->share, share) - share) * next->factor * bond.stiffness / 4 *
               body_.deformation(bond, p, next->far, now).extension *
               body_.deformation(bond, p, next->far, before).extension;
    }
    freed -= coupled_energy();
    // With a coupling, the energy of one point may truly rise while that of its neighbour falls.
    (freed < 0 && coupling_ == nullptr ? sum.by_reversal : sum.by_fracture) += freed;
  }
  return sum;
}

void Softener::release_and_keep(const std::vector<char> &changed, const Vector &u, const Vector *v,
                                double dt, double scale)
{
  if (!body_.communicator().any(std::count(changed.begin(), changed.end(), 1) > 0))
    return;
  ++revision_;
  if (v != nullptr)
    Fields::exchange(*v);
  TileSums freed(body_.points(), 2);
  body_.points().for_each_tile([&](const Tile &tile) {
    if (changed[tile.index] == 0)
      return;
    const Freed density = release(tile, values(u), v != nullptr ? values(*v) : nullptr, dt);
    freed.of(tile)[0] = scale * point_volume(body_.grid()) * density.by_fracture;
    freed.of(tile)[1] = scale * point_volume(body_.grid()) * density.by_reversal;
    keep(tile);
  });
  freed.add_to(energy_, 0);
  freed.add_to(reversal_energy_, 1);
}

void Softener::snap(const Vector &u, double overload)
{
  std::vector<char> changed;
  for (const Tile &tile : body_.points().tiles()) {
    const SoftenedBonds::List &list = body_.softened().of(tile);
    changed.push_back(std::any_of(list.begin(), list.end(), has_trial) ? 1 : 0);
  }
  release_and_keep(changed, u, nullptr, 0, 1 / (overload * overload));
}

void Softener::follow(const Vector &u, const Vector &v, double dt)
{
  std::vector<char> changed(n_changed_ends_.size());
  body_.points().for_each_tile(
      [&, all = values(u)](const Tile &tile) { changed[tile.index] = drive(tile, all) ? 1 : 0; });
  release_and_keep(changed, u, &v, dt, 1);
}

std::int64_t Softener::n_softened() const
{
  std::int64_t ends = 0;
  for (const Tile &tile : body_.points().tiles())
    for (const SoftenedBond &softened : body_.softened().of(tile))
      ends += softened.share < 1 ? 1 : 0;
  return body_.communicator().sum(ends) / 2;
}

std::int64_t Softener::take_n_changed_ends()
{
  const std::int64_t sum =
      std::accumulate(n_changed_ends_.begin(), n_changed_ends_.end(), std::int64_t{0});
  std::fill(n_changed_ends_.begin(), n_changed_ends_.end(), 0);
  return sum;
}

void Softener::add_state(StateTable &table)
{
  table.sums["fracture_energy"] = &energy_;
  table.sums["reversal_energy"] = &reversal_energy_;
  table.counts["softening_revision"] = &revision_;
  const auto save = [this](const Tile &tile) {
    std::vector<SoftenedRow> rows;
    for (const SoftenedBond &softened : body_.softened().of(tile))
      rows.push_back({1. * tile.cell_of(softened.point),
                      1. * body_.family().bonds()[softened.bond].offset, softened.onset,
                      softened.width, softened.reached, softened.is_exponential ? 1. : 0.});
    return rows;
  };
  const auto load = [this](const Tile &tile, const std::vector<SoftenedRow> &rows) {
    std::vector<FailingBond> bonds;
    bonds.reserve(rows.size());
    for (const SoftenedRow &row : rows)
      bonds.push_back(bond_of(row, body_, tile));
    enlist(tile, bonds);
    // The rows were saved in the order of the list.
    for (std::size_t i = 0; i < rows.size(); ++i) {
      SoftenedBond &softened = body_.softened().of(tile)[i];
      softened.reached = softened.trial = rows[i].reached;
      softened.share = stiffness_left(softened, softened.reached);
    }
  };
  table.add_list<SoftenedRow>("softened_bond", save, load);
}
} // namespace perideal
