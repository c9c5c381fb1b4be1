#pragma once

#include "engine/system.h"

namespace perideal
{
/// Keeps increments so short that each ActiveSet knows the gaps that close in them, and that the
/// work on those gaps is summed accurately.
class ContactControl : public IncrementControl, public Stateful
{
public:
  explicit ContactControl(const System &system) : system_(system) {}

  double propose(const Increment &increment, const System &) override;
  std::optional<double> judge(const Candidate &candidate) override;
  void add_state(StateTable &table) override;

private:
  /// Cuts where the body has moved too far for the gaps that were known. Throws a RunError if that
  /// does not help.
  std::optional<double> judge_travel(const Candidate &candidate);
  /// Cuts where gaps close or open, since the work is summed as if forces changed linearly.
  std::optional<double> judge_work(const Candidate &candidate);

  const System &system_;
  /// The ActiveSet::travel_ratio() of the present increment before it was last cut, or 0.
  double uncut_travel_ = 0;
  /// How fast that ratio grew with time in the last increment.
  double travel_rate_ = 0;
  /// The size of the error of the work in the present increment before it was last cut, or 0.
  double uncut_error_ = 0;
  /// The strain energy at the start of the increment, and the highest that any equilibrium has had.
  double start_energy_ = 0;
  double peak_energy_ = 0;
  /// How many cuts of the present increment have not shortened its travel.
  std::int64_t vain_cuts_ = 0;
};
} // namespace perideal
