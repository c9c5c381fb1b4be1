#include "fracture/screened_bond_test.h"

#include "fracture/affine_bound.h"

namespace perideal
{
namespace
{
/// Each shell starts with bonds this many times longer than those that start the last.
constexpr double shell_growth = 1.45;

/// Far more than the rounding of a stretch, and far less than any critical one.
constexpr double stretch_margin = 1e-13;

/// The least (1 + s)² that the SIMD kernels may report for a bond at stretch `limit`.
double suspicious_ratio(double limit)
{
  return (1 + limit) * (1 + limit) * (1 - stretch_margin);
}

double highest_stretch(const std::vector<double> &squared_ratios)
{
  return std::sqrt(*std::max_element(squared_ratios.begin(), squared_ratios.end())) - 1;
}

template <typename Action>
void for_each_bit(unsigned bits, const Action &action)
{
  for (; bits != 0; bits &= bits - 1)
    action(static_cast<std::size_t>(__builtin_ctz(bits)));
}
} // namespace

ScreenedBondTest::ScreenedBondTest(Body &body, const FractureParameters &parameters)
    : BondTest(body), screening_(parameters.screening),
      motion_(body.points(), parameters.no_fail_region),
      highest_seen_(body.points().tiles().size() + 1, 1), workspaces_([&body] {
        return std::make_unique<Workspace>(
            Workspace{Window(body.layout(), body.dim()),
                      std::vector<LaneMask>(body.family().bonds().size(), all_lanes),
                      {}});
      })
{
  const std::vector<Bond> &family = body.family().bonds();
  for (std::uint32_t index = 0; index < family.size(); ++index) {
    if (shells_.empty() || family[index].length > shell_growth * shells_.back().shortest)
      shells_.push_back({index, index, family[index].length});
    ++shells_.back().end;
  }
  slack_.resize(motion_.n_blocks() * shells_.size());
}

std::size_t ScreenedBondTest::n_bonds_in(unsigned shells) const
{
  std::size_t count = 0;
  for_each_bit(shells,
               [&](std::size_t shell) { count += shells_[shell].end - shells_[shell].begin; });
  return count;
}

void ScreenedBondTest::set_slack(std::size_t block, std::size_t shell, double distance)
{
  // The factor covers the rounding of all the subtractions to come.
  slack(block, shell) = (1 - 1e-6) * distance -
                        stretch_margin * (1 + body().critical_stretch()) * shells_[shell].shortest;
}

std::vector<ScreenedBondTest::Task> ScreenedBondTest::use_up_slack(const Tile &tile)
{
  std::vector<Task> tasks;
  for (std::size_t block = motion_.first_block(tile); block < motion_.end_block(tile); ++block) {
    if (!motion_.block(block).breakable)
      continue;
    Task task{block, 0, motion_.spread(motion_.block(block))};
    for (std::size_t shell = 0; shell < shells_.size(); ++shell)
      if (slack(block, shell) -= task.spread; !screening_ || !(slack(block, shell) > 0))
        task.shells |= 1U << shell;
    if (task.shells != 0)
      tasks.push_back(task);
  }
  return tasks;
}

void ScreenedBondTest::gather(const Tile &tile, const std::vector<Task> &tasks,
                              Workspace &work) const
{
  // Short rows are dear, so the cost of a copy goes by rows as much as by cells.
  const auto cost = [&](const Box &box) {
    return volume(box.grown(body().layout().reach).shape() + Cell{32, 0, 0});
  };
  Box hull;
  std::int64_t one_by_one = 0;
  for (const Task &task : tasks) {
    hull = hull.hull(motion_.block(task.block).box);
    one_by_one += cost(motion_.block(task.block).box);
  }
  if (cost(hull) < one_by_one)
    return motion_.gather(tile, hull, work.u);
  for (const Task &task : tasks)
    motion_.gather(tile, motion_.block(task.block).box, work.u);
}

void ScreenedBondTest::renew_by_bound(const Tile &tile, Task &task, const Workspace &work)
{
  // Fitting costs about as much for each cell as measuring this many bonds.
  constexpr std::size_t bonds_per_cell = 10;
  // A slack that is gone in fewer steps is not worth having.
  constexpr double steps_to_last = 6;
  const Box &block = motion_.block(task.block).box;
  const Box box = Box{block.lower - tile.box().lower, block.upper - tile.box().lower}.grown(
      body().layout().reach);
  if (n_bonds_in(task.shells) * block.size() < 2 * bonds_per_cell * box.size())
    return;
  const AffineBound bound =
      fit_affine_bound(body().layout(), box, work.u.origin(), body().grid().spacing);
  for (std::size_t shell = 0; shell < shells_.size(); ++shell) {
    const double before = slack(task.block, shell);
    set_slack(task.block, shell, bound.slack(shells_[shell].shortest, body().critical_stretch()));
    if (slack(task.block, shell) > std::max(before, steps_to_last * task.spread))
      task.shells &= ~(1U << shell);
    else
      slack(task.block, shell) = before;
  }
}

template <typename Action>
void ScreenedBondTest::for_each_segment(const Tile &tile, const Box &box, Workspace &work,
                                        const Action &action) const
{
  for_each_row(box, [&](Cell cell) {
    for (std::size_t segment = tile.segment_of(cell); cell[0] < box.upper[0];
         cell[0] += segment_length, ++segment) {
      if (tile.lanes(segment) == 0)
        continue;
      for (const SegmentBonds &bonds : body().removed().of(tile, segment))
        work.intact[bonds.bond] = ~bonds.lanes;
      action(segment, BondRange{body().family().bonds().data(), 0, 0, work.intact.data(),
                                tile.lanes(segment),
                                work.u.origin() + body().layout().shift(cell - tile.box().lower)});
      for (const SegmentBonds &bonds : body().removed().of(tile, segment))
        work.intact[bonds.bond] = all_lanes;
    }
  });
}

void ScreenedBondTest::append_failing(const BondRange &range, double overload,
                                      RemovedBonds::List &failing) const
{
  const WindowLayout &layout = body().layout();
  const double limit = body().critical_stretch();
  const auto first = static_cast<std::ptrdiff_t>(failing.size());
  find_squared_ratios(layout, range, suspicious_ratio(overload * limit), failing);
  std::for_each(failing.begin() + first, failing.end(), [&](SegmentBonds &suspects) {
    const Bond &bond = range.family[suspects.bond];
    for_each_lane(suspects.lanes, [&](int lane) {
      const double *const cell = range.u + lane;
      if (!(stretch(bond, vector_at(layout, cell + bond.shift) - vector_at(layout, cell)) / limit >=
            overload))
        suspects.lanes &= ~lane_bit(lane);
    });
  });
  failing.erase(std::remove_if(failing.begin() + first, failing.end(),
                               [](const SegmentBonds &bonds) { return bonds.lanes == 0; }),
                failing.end());
}

void ScreenedBondTest::renew_by_measuring(const Tile &tile, const Task &task, double overload,
                                          const Remover &remove, Workspace &work)
{
  const double limit = body().critical_stretch();
  const double suspicious = suspicious_ratio(overload * limit);
  std::array<double, 32> highest{};
  std::size_t n_segments = 0;
  for_each_segment(tile, motion_.block(task.block).box, work,
                   [&](std::size_t segment, BondRange range) {
                     work.failing.clear();
                     for_each_bit(task.shells, [&](std::size_t shell) {
                       range.begin = shells_[shell].begin;
                       range.end = shells_[shell].end;
                       const double ratio = highest_squared_ratio(body().layout(), range);
                       highest[shell] = std::max(highest[shell], ratio);
                       if (ratio >= suspicious)
                         append_failing(range, overload, work.failing);
                     });
                     if (!work.failing.empty())
                       remove(tile, segment, work.failing, range.u);
                     ++n_segments;
                   });
  for_each_bit(task.shells, [&](std::size_t shell) {
    highest_seen_[tile.index] = std::max(highest_seen_[tile.index], highest[shell]);
    set_slack(task.block, shell, (1 + limit - std::sqrt(highest[shell])) * shells_[shell].shortest);
  });
  n_measured_ += static_cast<std::int64_t>(n_segments * n_bonds_in(task.shells));
}

void ScreenedBondTest::find_failing_bonds(const Vector &u, double overload, const Remover &remove)
{
  motion_.follow(u);
  body().points().for_each_tile([&](const Tile &tile) {
    std::vector<Task> tasks = use_up_slack(tile);
    if (tasks.empty())
      return;
    const auto work = workspaces_.borrow();
    gather(tile, tasks, *work);
    for (Task &task : tasks) {
      if (screening_)
        renew_by_bound(tile, task, *work);
      if (task.shells != 0)
        renew_by_measuring(tile, task, overload, remove, *work);
    }
  });
}

double ScreenedBondTest::highest_overload(const Vector &u, double longest)
{
  const std::vector<Bond> &family = body().family().bonds();
  const auto end = std::partition_point(family.begin(), family.end(),
                                        [&](const Bond &bond) { return bond.length <= longest; });
  std::vector<double> highest(body().points().tiles().size() + 1, 1);
  motion_.follow(u);
  body().points().for_each_tile([&](const Tile &tile) {
    use_up_slack(tile);
    const auto work = workspaces_.borrow();
    motion_.gather(tile, tile.box(), work->u);
    for (std::size_t block = motion_.first_block(tile); block < motion_.end_block(tile); ++block)
      if (motion_.block(block).breakable)
        for_each_segment(tile, motion_.block(block).box, *work, [&](std::size_t, BondRange range) {
          range.end = static_cast<std::uint32_t>(end - family.begin());
          highest[tile.index] =
              std::max(highest[tile.index], highest_squared_ratio(body().layout(), range));
        });
  });
  return body().communicator().max(highest_stretch(highest) / body().critical_stretch());
}

double ScreenedBondTest::highest_overload_seen() const
{
  return highest_stretch(highest_seen_) / body().critical_stretch();
}
} // namespace perideal
