#include "solvers/statics/contact_rounds.h"

#include "base/text.h"

#include <perideal/base/errors.h>

namespace perideal
{
namespace
{
/// An increment aims at this share of the longest stride.
constexpr double wanted_stride = 0.8;
} // namespace

void ContactRounds::survey()
{
  for (Touching *const touching : all_)
    touching->survey(*u_);
}

void ContactRounds::begin_increment()
{
  if (system_.loads->size() > 0)
    for (Touching *const touching : all_)
      touching->hold_fast();
}

void ContactRounds::begin_stage()
{
  constexpr double share_left = 0.03;
  stage_residual_ = exist() ? share_left * search_.residual() : 0;
}

void ContactRounds::end_stage()
{
  bool has_changed = false;
  for (Touching *const touching : all_)
    has_changed = touching->catch_up(*u_) || has_changed;
  stage_residual_ = 0;
  if (has_changed) {
    search_.restart();
    begin_stage();
  }
}

void ContactRounds::settle()
{
  for (Touching *const touching : all_)
    touching->settle(*u_);
}

bool ContactRounds::cut(const Vector &earlier, Increments &increments)
{
  if (!exist())
    return false;
  const Body &body = *system_.body;
  const Field moved = body.fields().make(body.dim());
  std::transform(values(*u_), values(*u_) + body.dim() * body.points().n_owned_points(),
                 values(earlier), values(*moved), std::minus<>());
  const FieldRanges travel = ranges_of(body.points(), *moved);
  double stride = 0;
  for (const Touching *const touching : all_)
    stride = std::max(stride, touching->stride(travel));

  const double uncut = std::exchange(uncut_stride_, stride > 1 ? stride : 0);
  stride_rate_ = stride / (increments.to() - increments.from());
  if (stride <= 1)
    return false;
  if (uncut > 0 && stride > 0.98 * uncut)
    throw RunError(concat("just after t = ", increments.from(), " the body jumps by ",
                          rounded(norm(travel.spread()), 3),
                          ", which is too far for contact to follow in a static run. Let loads and "
                          "displacements grow from 0 with t, and let a loaded part touch its "
                          "support from the start. A part that slips or snaps needs 'verlet'."));
  increments.set(increments.from(), increments.from() + wanted_stride / stride_rate_);
  return true;
}

double ContactRounds::next_end(const Increments &increments, double end) const
{
  // The rate may have been that of a small jump at the start of a short increment.
  const double length = std::max(stride_rate_ > 0 ? wanted_stride / stride_rate_ : HUGE_VAL,
                                 (end - increments.to()) / 100);
  return increments.to() + 1.1 * length < end ? increments.to() + length : end;
}

void ContactRounds::add_state(StateTable &table)
{
  if (exist())
    table.numbers.insert({{"contact_stage_residual", &stage_residual_},
                          {"contact_uncut_stride", &uncut_stride_},
                          {"contact_stride_rate", &stride_rate_}});
}
} // namespace perideal
