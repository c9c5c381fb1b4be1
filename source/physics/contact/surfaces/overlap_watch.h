#pragma once

#include "engine/components.h"
#include "model/body.h"

namespace perideal
{
/// Warns once if surfaces pass well into each other in a run without contact. It looks at samples
/// of the points, so that it costs next to nothing.
class OverlapWatch : public Stateful, public Reporter
{
public:
  explicit OverlapWatch(const Body &body) : body_(body) {}

  void inspect(const Vector &u, double t, Remarks &remarks) override;
  void add_state(StateTable &table) override { table.counts["overlap_warnings"] = &warnings_; }

private:
  /// A point whose crack has closed by more than `depth`, if a sample has one.
  std::optional<Cell> closed_crack(const Vector &u, double depth) const;
  /// A point that has come within a cell of another, if the sample that `seed` picks has one.
  std::optional<Cell> crowded_point(const Vector &u, std::uint64_t seed) const;
  /// The first of the cells that the ranks have found.
  std::optional<Cell> first_of(const std::vector<std::optional<Cell>> &found) const;

  const Body &body_;
  std::int64_t warnings_ = 0;
};
} // namespace perideal
