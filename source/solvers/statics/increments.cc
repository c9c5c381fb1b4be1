#include "solvers/statics/increments.h"

namespace perideal
{
namespace
{
/// An increment aims at this overload. Within it, the loads count as proportional.
constexpr double wanted_overload = 1.01;
constexpr double most_overload = 1.02;
/// The share of a load step below which an increment is not cut, since the load may jump.
constexpr double shortest_share = 1e-6;
} // namespace

void Increments::set(double from, double to)
{
  from_ = from;
  to_ = to;
  uncut_overload_ = HUGE_VAL;
}

void Increments::begin(double end)
{
  const double length = rate_ > 0 ? (wanted_overload - first_overload_) / rate_ : HUGE_VAL;
  // A sliver of the load step is not worth an increment of its own.
  set(to_, to_ + 1.25 * length < end ? to_ + length : end);
}

bool Increments::cut(double overload, bool is_proportional, double step_length)
{
  const double rise = overload - first_overload_;
  const bool cutting_helps = rise < 0.9 * (uncut_overload_ - first_overload_);
  rate_ = is_proportional || !cutting_helps
              ? 0
              : std::min(rise / (to_ - from_), 0.01 / (shortest_share * step_length));
  if (rate_ <= 0 || overload <= most_overload || to_ - from_ <= 2 * shortest_share * step_length)
    return false;
  const double length = std::max((wanted_overload - first_overload_) / rise * (to_ - from_),
                                 shortest_share * step_length);

  to_ = from_ + length;
  uncut_overload_ = overload;
  return true;
}

void Increments::add_state(StateTable &table)
{
  table.numbers.insert({{"increment_from", &from_},
                        {"increment_to", &to_},
                        {"increment_first_overload", &first_overload_},
                        {"increment_uncut_overload", &uncut_overload_},
                        {"increment_rate", &rate_}});
}
} // namespace perideal
