#pragma once

#include "engine/components.h"
#include "loading/constraints.h"
#include "model/body.h"
#include "physics/contact/springs/spring.h"

#include <perideal/loading/parameters.h>

namespace perideal
{
/// The driven impactors of a static run. A point that gets into one is pushed out by a Spring that
/// is much stiffer than its bonds.
class StaticTools : public Prescribed, public ActiveSet, public Stateful, public Reporter
{
public:
  /// The stiffness of a spring over that of its point's bonds. The tool is then as soft as a
  /// twentieth of a cell of the body.
  static constexpr double stiffness_share = 20;

  /// In a stage, the tools may start where they pressed the body in the run before.
  StaticTools(const Body &body, const Constraints &constraints, std::vector<Impactor> tools,
              bool is_stage);

  /// @name For ContactTerm
  /// @{
  void prepare(const Vector &) {}
  void add_forces(const Tile &tile, const double *u, double *f) const;
  double energy(const Tile &tile, const double *u) const;
  /// @}

  void move_to(double t) override;
  void check_start(const Vector &u) const override;
  void add_state(StateTable &table) override;
  void add_energy(Record &record) const override;
  void add_columns(Row &row, const RowState &) const override;
  void inspect(const Vector &u, double t, Remarks &remarks) override;
  void describe(Remarks &remarks) const override;
  void conclude(Remarks &remarks) const override;

  void find_candidates(const Vector &u) override;
  void stick(bool all) override;
  bool update(const Vector &u, double relaxation) override;
  double travel_ratio(const FieldRanges &travel) const override;
  double work_error(const Vector &u) override;
  void commit(const Vector &u) override;
  void add_supports(const Vector &u, Supports &supports) override;
  std::vector<std::string> outer_names() const override;
  std::vector<Position> outer_forces(const Vector &u) const override;

private:
  /// A point that is near a tool.
  struct Touch
  {
    Cell cell;
    /// The committed spring, and the point's displacement at that time.
    Spring spring;
    Position displacement;
  };
  /// A tile's touches, by the numbers of their point and their tool.
  using Touches = std::map<std::pair<std::uint32_t, std::size_t>, Touch>;

  /// The committed state of a tool.
  struct Committed
  {
    Position centre;
    Position force{};
    /// The most points that it has ever pressed at once.
    std::int64_t most_points = 0;
  };

  /// The motion of a touch's point against its tool since they committed.
  Position motion_of(const Touch &touch, std::size_t tool, const Position &displacement) const
  {
    return (displacement - touch.displacement) - (tools_[tool].center - committed_[tool].centre);
  }
  /// A touch as it is at a displacement of its point.
  Touch tried(const Touch &touch, std::size_t tool, const Position &displacement) const;
  /// Calls `action(tile, point, tool, touch, the touch as tried at u)` for all touches, on all
  /// threads.
  template <typename Self, typename Action>
  static void for_each_touch(Self &self, const Vector &u, const Action &action);
  /// Adds the points that `u` takes within half a cell of a tool. Returns whether one of this rank
  /// lies in it.
  bool add_touches(const Vector &u);

  const Body &body_;
  bool is_stage_;
  /// For each point of this rank, a bit for each component that is held.
  std::vector<std::uint8_t> held_;
  std::vector<Impactor> given_;
  std::vector<Impactor> tools_;
  std::vector<Committed> committed_;
  std::vector<Touches> touches_;
  /// The committed displacement.
  Field committed_u_;
  double work_ = 0;
  double lost_ = 0;
  std::int64_t warnings_ = 0;
};
} // namespace perideal
