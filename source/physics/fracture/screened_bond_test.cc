#include "physics/fracture/screened_bond_test.h"

namespace perideal
{
namespace
{
/// Each shell starts with bonds this many times longer than those that start the last.
constexpr double shell_growth = 1.45;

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

template <typename Action>
void for_each_bit(unsigned bits, const Action &action)
{
  for (; bits != 0; bits &= bits - 1)
    action(static_cast<std::size_t>(__builtin_ctz(bits)));
}

/// Calls `action(index in the family, near end, overload)` for the bonds of a range whose (1 + s)²
/// is `suspicious` or more.
template <typename Action>
void for_each_suspect(const BondMeasure &measure, const Cell &first_cell, const BondRange &range,
                      double suspicious, const Action &action)
{
  const Body &body = measure.body();
  RemovedBonds::List suspects;
  find_squared_ratios(body.layout(), range, suspicious, suspects);
  const bool ends_matter = measure.depends_on_ends();
  const auto point_at = [&](const Cell &cell) {
    return ends_matter ? body.points().point_at(cell) : 0;
  };
  for (const SegmentBonds &bonds : suspects)
    for_each_lane(bonds.lanes, [&](int lane) {
      const Bond &bond = range.family[bonds.bond];
      const Cell cell = first_cell + Cell{lane, 0, 0};
      action(bonds.bond, cell,
             measure.overload(bond, point_at(cell), point_at(cell + bond.offset),
                              difference_along(body.layout(), bond, range.u + lane)));
    });
}

} // namespace

ScreenedBondTest::ScreenedBondTest(const BondMeasure &measure, const FractureParameters &parameters)
    : measure_(measure), is_linear_(measure.is_linear()), screening_(parameters.screening),
      motion_(body().points(), parameters.no_fail_region), limits_(measure, motion_),
      shells_(shells_of(body().family().bonds())), selections_(body(), ends_of(shells_)),
      bounds_(motion_.n_blocks() * shells_.size(), with_margin(0)), // Motion starts from u = 0
      highest_seen_(body().points().tiles().size() + 1), workspaces_([this] {
        return std::make_unique<Workspace>(
            Workspace{{body().layout(), body().dim()}, {body(), selections_, is_linear_}});
      })
{
}

std::vector<ScreenedBondTest::Shell> ScreenedBondTest::shells_of(const std::vector<Bond> &family)
{
  std::vector<Shell> shells;
  for (std::uint32_t index = 0; index < family.size(); ++index) {
    if (shells.empty() || family[index].length > shell_growth * shells.back().shortest)
      shells.push_back({index, index, family[index].length});
    ++shells.back().end;
  }
  return shells;
}

std::vector<std::uint32_t> ScreenedBondTest::ends_of(const std::vector<Shell> &shells)
{
  std::vector<std::uint32_t> ends(shells.size());
  std::transform(shells.begin(), shells.end(), ends.begin(), std::mem_fn(&Shell::end));
  return ends;
}

std::size_t ScreenedBondTest::n_bonds_in(unsigned shells) const
{
  std::size_t count = 0;
  for_each_bit(shells,
               [&](std::size_t shell) { count += shells_[shell].end - shells_[shell].begin; });
  return count;
}

void ScreenedBondTest::follow(const Vector &u)
{
  motion_.follow(u);
  limits_.refresh();
}

std::vector<ScreenedBondTest::Task> ScreenedBondTest::raise_bounds(const Tile &tile,
                                                                   double overload)
{
  std::vector<Task> tasks;
  for (std::size_t block = motion_.first_block(tile); block < motion_.end_block(tile); ++block) {
    const double limit = limits_.least_stretch(block, overload);
    if (std::isinf(limit))
      continue;
    Task task{block, 0, motion_.spread(motion_.block(block))};
    for (std::size_t shell = 0; shell < shells_.size(); ++shell) {
      double &stretch = bound(block, shell);
      stretch +=
          task.spread / shells_[shell].shortest + 1e-15 * std::abs(stretch); // rounds upwards
      if (!screening_ || !(stretch < limit))
        task.shells |= 1U << shell;
    }
    if (task.shells != 0)
      tasks.push_back(task);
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

void ScreenedBondTest::renew_by_fit(Task &task, double overload, const RoughMeasure &rough)
{
  // A fit may fail, so it is tried only where measuring would cost four times as much. That takes
  // this many bonds for each cell that the fit visits.
  constexpr std::size_t bonds_per_cell = 40;
  // A bound that is used up in fewer steps is not worth having.
  constexpr double steps_to_last = 6;
  const Box &block = motion_.block(task.block).box;
  const Box reached = selections_.reached_from(block);
  if (n_bonds_in(task.shells) * block.size() < bonds_per_cell * reached.size())
    return;
  const AffineBound fit = rough.fit(reached);
  for (std::size_t shell = 0; shell < shells_.size(); ++shell) {
    const double length = shells_[shell].shortest;
    const double stretch = with_margin(fit.stretch_of(length / body().grid().spacing));
    if (stretch < bound(task.block, shell) && stretch + steps_to_last * task.spread / length <
                                                  limits_.least_stretch(task.block, overload)) {
      bound(task.block, shell) = stretch;
      task.shells &= ~(1U << shell);
    }
  }
}

void ScreenedBondTest::note_stretch(const Tile &tile, std::size_t block, double stretch)
{
  if (limits_.is_exact(block))
    highest_seen_[tile.index] =
        std::max(highest_seen_[tile.index], stretch / limits_.least_stretch(block));
}

void ScreenedBondTest::renew_by_rough_measure(const Tile &tile, Task &task, double overload,
                                              RoughMeasure &rough)
{
  rough.select(motion_.block(task.block).box);
  std::int64_t n_measured = 0;
  for_each_bit(task.shells, [&](std::size_t shell) {
    const Interval stretch = rough.highest_stretch(shell);
    if (!(with_margin(stretch.highest) < limits_.least_stretch(task.block, overload)))
      return;
    bound(task.block, shell) = with_margin(stretch.highest);
    task.shells &= ~(1U << shell);
    note_stretch(tile, task.block, stretch.lowest);
    n_measured += rough.n_bonds(shell);
  });
  n_measured_ += n_measured;
}

void ScreenedBondTest::renew_roughly(const Tile &tile, const Vector &u, std::vector<Task> &tasks,
                                     double overload, RoughMeasure &rough)
{
  rough.begin(tile, u);
  cover(tasks, [&](const Box &box) { rough.gather(motion_, box); });
  if (!rough.is_within_range())
    return;
  for (Task &task : tasks) {
    renew_by_fit(task, overload, rough);
    if (task.shells != 0)
      renew_by_rough_measure(tile, task, overload, rough);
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

void ScreenedBondTest::renew_by_measuring(const Tile &tile, const Task &task, double overload,
                                          const Receiver &receive, const Window &u)
{
  const double suspicious = suspicious_ratio(limits_.least_stretch(task.block, overload));
  std::array<double, 32> highest{};
  std::int64_t n_measured = 0;
  for_each_segment(
      tile, motion_.block(task.block).box, u,
      [&](std::size_t segment, const BondSelections::Selection &selection, BondRange range) {
        for_each_bit(task.shells, [&](std::size_t shell) {
          range.begin = selection.members.data() + selection.starts[shell];
          range.end = selection.members.data() + selection.starts[shell + 1];
          n_measured += range.end - range.begin;
          const double ratio = highest_squared_ratio(body().layout(), range);
          highest[shell] = std::max(highest[shell], ratio);
          if (ratio >= suspicious)
            for_each_suspect(measure_, tile.first_cell_of(segment), range, suspicious,
                             [&](std::uint32_t bond, const Cell &cell, double reached) {
                               if (reached >= overload)
                                 selections_.for_each_end(
                                     tile, cell, bond, [&](const Cell &end, std::uint32_t member) {
                                       receive(tile, end, member);
                                     });
                             });
        });
      });
  for_each_bit(task.shells, [&](std::size_t shell) {
    const double stretch = std::sqrt(highest[shell]) - 1;
    bound(task.block, shell) = with_margin(stretch);
    note_stretch(tile, task.block, stretch);
  });
  n_measured_ += n_measured;
}

void ScreenedBondTest::find_overloaded(const Vector &u, double overload, const Receiver &receive)
{
  follow(u);
  body().points().for_each_tile([&](const Tile &tile) {
    std::vector<Task> tasks = raise_bounds(tile, overload);
    if (tasks.empty())
      return;
    const auto work = workspaces_.borrow();
    if (screening_)
      renew_roughly(tile, u, tasks, overload, work->rough);
    if (tasks.empty())
      return;
    cover(tasks, [&](const Box &box) { motion_.gather(tile, box, work->exact); });
    for (const Task &task : tasks)
      renew_by_measuring(tile, task, overload, receive, work->exact);
  });
}

double ScreenedBondTest::highest_overload_in(const Tile &tile, std::size_t block, std::uint32_t end,
                                             double known, const Window &u) const
{
  for_each_segment(
      tile, motion_.block(block).box, u,
      [&](std::size_t segment, const BondSelections::Selection &selection, BondRange range) {
        range.begin = selection.members.data();
        range.end = std::lower_bound(range.begin, range.begin + selection.members.size(), end);
        const double ratio = highest_squared_ratio(body().layout(), range);
        if (limits_.is_exact(block))
          known = std::max(known, (std::sqrt(ratio) - 1) / limits_.least_stretch(block));
        else if (const double higher = suspicious_ratio(limits_.least_stretch(block, known));
                 ratio >= higher)
          for_each_suspect(measure_, tile.first_cell_of(segment), range, higher,
                           [&](std::uint32_t, const Cell &, double reached) {
                             known = std::max(known, reached);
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
    raise_bounds(tile, 1);
    const auto work = workspaces_.borrow();
    motion_.gather(tile, selections_.reached_from(tile.box()), work->exact);
    for (std::size_t block = motion_.first_block(tile); block < motion_.end_block(tile); ++block)
      if (std::isfinite(limits_.least_stretch(block)))
        highest[tile.index] =
            highest_overload_in(tile, block, end, highest[tile.index], work->exact);
  });
  return body().communicator().max(*std::max_element(highest.begin(), highest.end()));
}

double ScreenedBondTest::highest_overload_seen() const
{
  return *std::max_element(highest_seen_.begin(), highest_seen_.end());
}
} // namespace perideal
