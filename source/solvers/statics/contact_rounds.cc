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
  forget_stages();
  for (Touching *const touching : all_)
    touching->survey(*u_);
}

void ContactRounds::forget_stages()
{
  share_ = 1;
  least_residual_ = HUGE_VAL;
  idle_stages_ = 0;
}

void ContactRounds::begin_increment()
{
  forget_stages();
  for (Touching *const touching : all_)
    touching->hold_fast(system_.loads->size() > 0);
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
    has_changed = touching->catch_up(*u_, share_) || has_changed;
  stage_residual_ = 0;
  if (has_changed) {
    search_.restart();
    begin_stage();
    // Friction and pressure may drive each other in a cycle, which smaller moves damp. Or a part
    // may creep to its next rest, which needs large ones. So a search that stalls tries each in
    // turn.
    constexpr std::int64_t patience = 4;
    constexpr double least_share = 0.125;
    if (search_.residual() < 0.8 * least_residual_) {
      least_residual_ = search_.residual();
      idle_stages_ = 0;
    } else if (++idle_stages_ % patience == 0)
      share_ = share_ > least_share ? share_ / 2 : 1;
  }
}

void ContactRounds::settle()
{
  for (Touching *const touching : all_)
    touching->settle(*u_);
}

bool ContactRounds::cut(const Vector &earlier, Increments &increments)
{
  return exist() && (cut_to_stride(earlier, increments) || cut_at_gaps(increments));
}

bool ContactRounds::cut_at_gaps(Increments &increments)
{
  constexpr double tolerance = 0.01;
  double error = 0;
  for (Touching *const touching : all_)
    error += touching->false_work(*u_);
  const double energy = std::abs(system_.force->strain_energy(*u_));
  peak_energy_ = std::max(peak_energy_, energy);
  // If the last cut has not helped, the load has jumped.
  const double uncut = std::exchange(uncut_error_, std::abs(error));
  if (std::abs(error) <= tolerance * peak_energy_ || peak_energy_ == 0 ||
      (uncut > 0 && std::abs(error) > 0.98 * uncut)) {
    uncut_error_ = 0;
    settled_energy_ = energy;
    return false;
  }
  // This is where a single gap would have closed, or opened.
  const double across_gap =
      std::abs(error) / (std::abs(error) + std::abs(energy - settled_energy_));
  const double share =
      error > 0 ? std::max(across_gap, 0.5) : std::clamp(1 - across_gap, 1e-3, 0.5);
  increments.set(increments.from(), increments.from() + std::min(share, 0.999) *
                                                            (increments.to() - increments.from()));
  return true;
}

bool ContactRounds::cut_to_stride(const Vector &earlier, Increments &increments)
{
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
                          "support from the start. A part that slips or snaps needs 'verlet', and "
                          "strains of over a tenth are too much for contact."));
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
                          {"contact_stride_rate", &stride_rate_},
                          {"contact_uncut_error", &uncut_error_},
                          {"contact_settled_energy", &settled_energy_},
                          {"contact_peak_energy", &peak_energy_}});
}
} // namespace perideal
