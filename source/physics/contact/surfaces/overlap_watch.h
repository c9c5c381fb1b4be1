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
  const Body &body_;
  std::int64_t warnings_ = 0;
};
} // namespace perideal
