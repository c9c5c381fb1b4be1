#pragma once

#include "base/threads.h"
#include "kernels/stretches.h"
#include "physics/fracture/bond_test.h"
#include "physics/fracture/screening/block_limits.h"
#include "physics/fracture/screening/bond_selections.h"
#include "physics/fracture/screening/rough_measure.h"

#include <atomic>

namespace perideal
{
/// The bond test without visiting most bonds, and with the same result.
///
/// Each block has StretchBounds, and every step raises them by what Motion allows. Those that reach
/// the block's limit are renewed in single precision: by the AffineBound where that suffices, and
/// else by measuring the bonds with SIMD. Only bonds that may then still be at the limit are
/// measured in double precision, unless floats are too coarse for the tile. A bond within one tile
/// counts for the block of only one of its ends.
class ScreenedBondTest : public BondTest
{
public:
  ScreenedBondTest(const BondMeasure &measure, const FractureParameters &parameters);

  void find_overloaded(const Vector &u, double overload, const Receiver &receive) override;

  double highest_overload(const Vector &u, double longest) override;

  double highest_overload_seen() const override;

  /// How many bonds of a segment have been measured so far, on this rank.
  std::int64_t n_measured() const { return n_measured_; }

private:
  /// A block that needs work, and a bit for each of its shells that does.
  struct Task
  {
    std::size_t block;
    unsigned shells;
    /// In cells.
    double spread;
  };

  struct Workspace
  {
    Window exact;
    RoughMeasure rough;
    /// The pairs that a task measures, and their new bounds.
    std::vector<std::uint32_t> pairs;
    std::vector<double> stretches;
  };

  /// The arguments of find_overloaded().
  struct Search
  {
    const double *u;
    double overload;
    const Receiver &receive;
  };

  const Body &body() const { return measure_.body(); }

  void follow(const Vector &u);
  /// Raises the bounds of a block for the last motion, and returns its spread in cells.
  double raise_bounds(std::size_t block);
  /// Does that for a tile's blocks, and lists those that reach their limit.
  std::vector<Task> find_tasks(const Tile &tile, double overload);
  /// Calls `gather(box)` for boxes that hold all that the bonds of some tasks reach.
  template <typename Gather>
  void cover(const std::vector<Task> &tasks, const Gather &gather) const;
  /// Does the tasks that single precision resolves, and takes them off the list.
  void renew_roughly(const Tile &tile, const Search &search, std::vector<Task> &tasks,
                     Workspace &work);
  /// Renews the shells that the fit clears, and takes them off the task. Returns whether there are
  /// any.
  bool renew_by_fit(Task &task, double overload, const Workspace &work);
  void renew_by_rough_measure(const Tile &tile, const Task &task, const Search &search,
                              Workspace &work);
  double overload_of(const Tile &tile, const Cell &cell, std::uint32_t member,
                     const double *u) const;
  /// Hands a suspect bond to the receiver if it is overloaded, from each end that its near end
  /// speaks for by the rules of BondSelections.
  void examine(const Tile &tile, const Cell &cell, std::uint32_t member,
               const Search &search) const;
  /// Takes note of a stretch that a bond of a block has reached.
  void note_stretch(const Tile &tile, std::size_t block, double stretch);
  void renew_by_measuring(const Tile &tile, const Task &task, const Search &search,
                          const Window &u);
  double highest_overload_in(const Tile &tile, std::size_t block, std::uint32_t end, double known,
                             const double *u, const Window &window) const;

  /// Calls `action(segment, its selection, its bonds)` for the segments of a block, with no range
  /// set yet.
  template <typename Action>
  void for_each_segment(const Tile &tile, const Box &box, const Window &u,
                        const Action &action) const;

  const BondMeasure &measure_;
  /// Whether the bounds are on the linear stretch, and not on the true one.
  bool is_linear_;
  bool screening_;
  Motion motion_;
  BlockLimits limits_;
  BondPairs pairs_;
  StretchBounds bounds_;
  BondSelections selections_;
  /// For each block, how many more fits are to be left out.
  std::vector<std::uint8_t> fit_pauses_;
  /// For each tile, the highest overload measured.
  std::vector<double> highest_seen_;
  mutable Pool<Workspace> workspaces_;
  std::atomic<std::int64_t> n_measured_ = 0;
};
} // namespace perideal
