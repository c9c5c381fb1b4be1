#pragma once

#include "base/threads.h"
#include "fracture/bond_test.h"
#include "fracture/motion.h"
#include "kernels/stretches.h"

#include <atomic>

namespace perideal
{
/// The bond test without visiting most bonds, and with the same result.
///
/// The family is cut into shells by length. For each block and shell there is a slack: a distance
/// by which the ends of all those bonds can still move apart. Every step uses some of it up, as
/// Motion tells. When none is left it is renewed, by the AffineBound where that suffices, and else
/// by measuring the bonds with SIMD.
class ScreenedBondTest : public BondTest
{
public:
  ScreenedBondTest(Body &body, const FractureParameters &parameters);

  double highest_overload(const Vector &u, double longest) override;

  double highest_overload_seen() const override;

  /// How many bonds of a segment have been measured so far, on this rank.
  std::int64_t n_measured() const { return n_measured_; }

private:
  /// A range of the family.
  struct Shell
  {
    std::uint32_t begin;
    std::uint32_t end;
    double shortest;
  };

  struct Workspace
  {
    Window u;
    /// For each member of the family; all lanes between uses.
    std::vector<LaneMask> intact;
    RemovedBonds::List failing;
  };

  /// A block that needs work, and a bit for each of its shells that does.
  struct Task
  {
    std::size_t block;
    unsigned shells;
    double spread;
  };

  void find_failing_bonds(const Vector &u, double overload, const Remover &remove) override;

  /// Charges a tile's blocks for the last motion, and lists those with no slack left.
  std::vector<Task> use_up_slack(const Tile &tile);
  void gather(const Tile &tile, const std::vector<Task> &tasks, Workspace &work) const;
  /// Renews the slack of the shells that the affine bound clears, and takes them off the task.
  void renew_by_bound(const Tile &tile, Task &task, const Workspace &work);
  void renew_by_measuring(const Tile &tile, const Task &task, double overload,
                          const Remover &remove, Workspace &work);
  /// Appends those bonds of a range that fail by the defining formula.
  void append_failing(const BondRange &range, double overload, RemovedBonds::List &failing) const;

  /// Calls `action(segment, its bonds)` for the segments of a block, with no range set yet.
  template <typename Action>
  void for_each_segment(const Tile &tile, const Box &box, Workspace &work,
                        const Action &action) const;

  std::size_t n_bonds_in(unsigned shells) const;
  double &slack(std::size_t block, std::size_t shell)
  {
    return slack_[block * shells_.size() + shell];
  }
  void set_slack(std::size_t block, std::size_t shell, double distance);

  bool screening_;
  Motion motion_;
  std::vector<Shell> shells_;
  std::vector<double> slack_;
  /// For each tile, the highest (1 + s)² measured.
  std::vector<double> highest_seen_;
  mutable Pool<Workspace> workspaces_;
  std::atomic<std::int64_t> n_measured_ = 0;
};
} // namespace perideal
