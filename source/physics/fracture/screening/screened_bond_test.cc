#include "physics/fracture/screening/screened_bond_test.h"

#include "grid/field_place.h"

#include <numeric>

namespace perideal
{
namespace
{
/// When one bound of a block reaches its limit, all that are past this share of it are renewed.
constexpr double near_limit = 0.8;

/// Far more than the rounding of a stretch, and far less than any critical one.
constexpr double stretch_margin = 1e-13;

double with_margin(double stretch)
{
  return stretch + stretch_margin * (1 + std::abs(stretch));
}

/// The least (1 + s)² that the SIMD kernels may report for a bond at a stretch.
double suspicious_ratio(double stretch)
{
  return std::pow(std::max(1 + stretch, 0.), 2) * (1 - stretch_margin);
}

/// Calls `action(near end, index in the family)` for the bonds of a range whose (1 + s)² is
/// `suspicious` or more.
template <typename Action>
void for_each_suspect(const WindowLayout &layout, const Cell &first_cell, const BondRange &range,
                      double suspicious, const Action &action)
{
  RemovedBonds::List suspects;
  find_squared_ratios(layout, range, suspicious, suspects);
  for (const SegmentBonds &bonds : suspects)
    for_each_lane(bonds.lanes, [&](int lane) {
      action(first_cell + Cell{lane, 0, 0}, bonds.bond);
    });
}
} // namespace

ScreenedBondTest::ScreenedBondTest(const BondMeasure &measure, const FractureParameters &parameters)
    : measure_(measure), is_linear_(measure.is_linear()), screening_(parameters.screening),
      motion_(body().fields(), parameters.no_fail_region), limits_(measure, motion_),
      pairs_(body().family()),
      bounds_(pairs_, motion_.n_blocks(), with_margin(0)), // Motion starts at u = 0
      selections_(body(), pairs_), fit_pauses_(motion_.n_blocks()),
      highest_seen_(body().points().tiles().size() + 1), workspaces_([this] {
        return std::make_unique<Workspace>(Workspace{
            {body().layout(), body().dim()}, {body(), motion_, pairs_, is_linear_}, {}, {}});
      })
{
}

void ScreenedBondTest::follow(const Vector &u)
{
  motion_.follow(u);
  limits_.refresh();
}

double ScreenedBondTest::raise_bounds(std::size_t block)
{
  const double spread = motion_.spread(motion_.block(block)) / body().grid().spacing;
  bounds_.raise(block, spread);
  return spread;
}

std::vector<ScreenedBondTest::Task> ScreenedBondTest::find_tasks(const Tile &tile, double overload)
{
  std::vector<Task> tasks;
  for (std::size_t block = motion_.first_block(tile); block < motion_.end_block(tile); ++block) {
    const double limit = limits_.least_stretch(block, overload);
    if (std::isinf(limit))
      continue;
    const double spread = raise_bounds(block);
    if (!screening_)
      tasks.push_back({block, bounds_.shells_reaching(block, -HUGE_VAL), spread});
    else if (bounds_.shells_reaching(block, limit) != 0)
      tasks.push_back(
          {block,
           bounds_.shells_reaching(block, limits_.least_stretch(block, near_limit * overload)),
           spread});
  }
  return tasks;
}

template <typename Gather>
void ScreenedBondTest::cover(const std::vector<Task> &tasks, const Gather &gather) const
{
  // Short rows are dear, so the cost of a copy goes by rows as much as by cells.
  const auto cost = [&](const Box &box) {
    return volume(selections_.reached_from(box).shape() + Cell{32, 0, 0});
  };
  Box hull;
  std::int64_t one_by_one = 0;
  for (const Task &task : tasks) {
    hull = hull.hull(motion_.block(task.block).box);
    one_by_one += cost(motion_.block(task.block).box);
  }
  if (cost(hull) < one_by_one)
    return gather(selections_.reached_from(hull));
  for (const Task &task : tasks)
    gather(selections_.reached_from(motion_.block(task.block).box));
}

bool ScreenedBondTest::renew_by_fit(Task &task, double overload, const Workspace &work)
{
  // A fit may fail, so it is tried only where measuring would cost much more: from this many pairs
  // for each cell that the fit visits.
  constexpr std::size_t pairs_per_cell = 20;
  // A bound that is used up in fewer steps is not worth having.
  constexpr double steps_to_last = 6;
  // Where a fit has cleared nothing, as among fragments, this many are left out.
  constexpr std::uint8_t length_of_pause = 7;
  const Box &block = motion_.block(task.block).box;
  const Box reached = selections_.reached_from(block);
  if (work.pairs.size() * block.size() < pairs_per_cell * reached.size())
    return false;
  if (std::uint8_t &pause = fit_pauses_[task.block]; pause > 0) {
    --pause;
    return false;
  }
  const AffineBound fit = work.rough.fit(reached);
  const unsigned before = task.shells;
  for (int shell = 0; shell < static_cast<int>(pairs_.shells.size()); ++shell) {
    const double length = pairs_.shells[shell].shortest;
    const double stretch = with_margin(fit.stretch_of(length));
    if (stretch + steps_to_last * task.spread / length <
        limits_.least_stretch(task.block, overload)) {
      bounds_.lower(task.block, shell, stretch);
      task.shells &= ~(1U << shell);
    }
  }
  fit_pauses_[task.block] = task.shells == before ? length_of_pause : 0;
  return task.shells != before;
}

void ScreenedBondTest::note_stretch(const Tile &tile, std::size_t block, double stretch)
{
  if (limits_.is_exact(block))
    highest_seen_[tile.index] =
        std::max(highest_seen_[tile.index], stretch / limits_.least_stretch(block));
}

double ScreenedBondTest::overload_of(const Tile &tile, const Cell &cell, std::uint32_t member,
                                     const double *u) const
{
  const Bond &bond = body().family().bonds()[member];
  const std::size_t p = tile.offset(1, 0) + tile.point_at(cell);
  const std::size_t q = body().points().point_at(cell + bond.offset);
  return measure_.overload(bond, p, q, difference_between(body().points(), u, p, q));
}

void ScreenedBondTest::examine(const Tile &tile, const Cell &cell, std::uint32_t member,
                               const Search &search) const
{
  if (!(overload_of(tile, cell, member, search.u) >= search.overload))
    return;
  const Bond &bond = body().family().bonds()[member];
  const bool is_within = tile.box().contains(cell + bond.offset);
  if (!is_within || bond.shift > 0)
    search.receive(tile, cell, member);
  if (is_within && bond.shift > 0)
    search.receive(tile, cell + bond.offset, pairs_.opposites[member]);
}

void ScreenedBondTest::renew_by_rough_measure(const Tile &tile, const Task &task,
                                              const Search &search, Workspace &work)
{
  const double limit = limits_.least_stretch(task.block, search.overload);
  const float *const measured = work.rough.measure(motion_.block(task.block).box, work.pairs);
  const double highest = std::reduce(measured, measured + work.pairs.size(), -1.F,
                                     [](float a, float b) { return std::max(a, b); });
  const double rounding = work.rough.rounding(std::max(-least_rough_stretch, highest));
  work.stretches.resize(work.pairs.size());
  for (std::size_t i = 0; i < work.pairs.size(); ++i) {
    work.stretches[i] = with_margin(measured[i] + rounding);
    if (!(work.stretches[i] < limit))
      work.rough.for_each_suspect(
          i, -with_margin(-limit),
          [&](const Cell &cell, std::uint32_t member) { examine(tile, cell, member, search); });
  }
  bounds_.renew(task.block, task.shells, work.pairs, work.stretches);
  note_stretch(tile, task.block, highest - rounding);
  n_measured_ += work.rough.n_measured();
}

void ScreenedBondTest::renew_roughly(const Tile &tile, const Search &search,
                                     std::vector<Task> &tasks, Workspace &work)
{
  // This is a share of the onset. With more, too many bonds would be examined one by one.
  constexpr double most_rounding = 0.05;
  work.rough.begin(tile);
  cover(tasks, [&](const Box &box) { work.rough.gather(box); });
  for (Task &task : tasks) {
    const double limit = limits_.least_stretch(task.block, search.overload);
    const double onset = limit - limits_.least_stretch(task.block, 0);
    if (!(work.rough.rounding(limit) < most_rounding * onset))
      continue;
    const double near = limits_.least_stretch(task.block, near_limit * search.overload);
    bounds_.list_pairs(task.block, task.shells, near, work.pairs);
    if (renew_by_fit(task, search.overload, work))
      bounds_.list_pairs(task.block, task.shells, near, work.pairs);
    if (task.shells != 0)
      renew_by_rough_measure(tile, task, search, work);
    task.shells = 0;
  }
  tasks.erase(
      std::remove_if(tasks.begin(), tasks.end(), [](const Task &task) { return task.shells == 0; }),
      tasks.end());
}

template <typename Action>
void ScreenedBondTest::for_each_segment(const Tile &tile, const Box &box, const Window &u,
                                        const Action &action) const
{
  const std::vector<Bond> &family = body().family().bonds();
  for_each_row(box, [&](Cell cell) {
    for (std::size_t segment = tile.segment_of(cell); cell[0] < box.upper[0];
         cell[0] += segment_length, ++segment)
      if (tile.lanes(segment) != 0)
        action(segment, selections_.of(tile, segment),
               BondRange{family.data(), nullptr, nullptr,
                         body().removed().intact_lanes_or_null(tile, segment), tile.lanes(segment),
                         u.origin() + tile.shift_of(body().layout(), cell), is_linear_});
  });
}

void ScreenedBondTest::renew_by_measuring(const Tile &tile, const Task &task, const Search &search,
                                          const Window &u)
{
  const double suspicious = suspicious_ratio(limits_.least_stretch(task.block, search.overload));
  std::array<double, 32> highest{};
  std::int64_t n_measured = 0;
  for_each_segment(
      tile, motion_.block(task.block).box, u,
      [&](std::size_t segment, const BondSelections::Selection &selection, BondRange range) {
        for_each_bit(task.shells, [&](int shell) {
          range.begin = selection.members.data() + selection.starts[shell];
          range.end = selection.members.data() + selection.starts[shell + 1];
          n_measured += range.end - range.begin;
          const double ratio = highest_squared_ratio(body().layout(), range);
          highest[shell] = std::max(highest[shell], ratio);
          if (ratio >= suspicious)
            for_each_suspect(body().layout(), tile.first_cell_of(segment), range, suspicious,
                             [&](const Cell &cell, std::uint32_t member) {
                               examine(tile, cell, member, search);
                             });
        });
      });
  for_each_bit(task.shells, [&](int shell) {
    const double stretch = std::sqrt(highest[shell]) - 1;
    bounds_.lower(task.block, shell, with_margin(stretch));
    note_stretch(tile, task.block, stretch);
  });
  n_measured_ += n_measured;
}

void ScreenedBondTest::find_overloaded(const Vector &u, double overload, const Receiver &receive)
{
  const Search search{values(u), overload, receive};
  follow(u);
  body().points().for_each_tile(
      [&](const Tile &tile) {
        std::vector<Task> tasks = find_tasks(tile, overload);
        if (tasks.empty())
          return;
        const auto work = workspaces_.borrow();
        if (screening_)
          renew_roughly(tile, search, tasks, *work);
        if (tasks.empty())
          return;
        cover(tasks, [&](const Box &box) { motion_.gather(u, tile, box, work->exact); });
        for (const Task &task : tasks)
          renew_by_measuring(tile, task, search, work->exact);
      },
      Order::backward);
}

double ScreenedBondTest::highest_overload_in(const Tile &tile, std::size_t block, std::uint32_t end,
                                             double known, const double *u,
                                             const Window &window) const
{
  for_each_segment(
      tile, motion_.block(block).box, window,
      [&](std::size_t segment, const BondSelections::Selection &selection, BondRange range) {
        range.begin = selection.members.data();
        range.end = std::lower_bound(range.begin, range.begin + selection.members.size(), end);
        const double ratio = highest_squared_ratio(body().layout(), range);
        if (limits_.is_exact(block))
          known = std::max(known, (std::sqrt(ratio) - 1) / limits_.least_stretch(block));
        else if (const double higher = suspicious_ratio(limits_.least_stretch(block, known));
                 ratio >= higher)
          for_each_suspect(body().layout(), tile.first_cell_of(segment), range, higher,
                           [&](const Cell &cell, std::uint32_t member) {
                             known = std::max(known, overload_of(tile, cell, member, u));
                           });
      });
  return known;
}

double ScreenedBondTest::highest_overload(const Vector &u, double longest)
{
  const std::vector<Bond> &family = body().family().bonds();
  const auto end = static_cast<std::uint32_t>(
      std::partition_point(family.begin(), family.end(),
                           [&](const Bond &bond) { return bond.length <= longest; }) -
      family.begin());
  std::vector<double> highest(highest_seen_.size());
  follow(u);
  body().points().for_each_tile([&](const Tile &tile) {
    const auto work = workspaces_.borrow();
    motion_.gather(u, tile, selections_.reached_from(tile.box()), work->exact);
    for (std::size_t block = motion_.first_block(tile); block < motion_.end_block(tile); ++block)
      if (std::isfinite(limits_.least_stretch(block))) {
        raise_bounds(block);
        highest[tile.index] =
            highest_overload_in(tile, block, end, highest[tile.index], values(u), work->exact);
      }
  });
  return body().communicator().max(*std::max_element(highest.begin(), highest.end()));
}

double ScreenedBondTest::highest_overload_seen() const
{
  return *std::max_element(highest_seen_.begin(), highest_seen_.end());
}
} // namespace perideal
