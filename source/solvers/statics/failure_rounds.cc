#include "solvers/statics/failure_rounds.h"

namespace perideal
{
namespace
{
/// What is this near the worst snaps with it, so that mirror images, which differ by the solver's
/// tolerance, fail together. A body that softens may stay overloaded by as much.
constexpr double tie = 1e-3;

/// A round raises the load by a share between these two. A peak load that ends in a snap is found
/// to within the smaller.
constexpr double most_rise = 0.03;
constexpr double least_rise = 0.003;

/// A round takes no part of the body further than this share of its way from sound to failed. So a
/// running crack passes through equilibria, each of which is committed; else the bonds behind its
/// tip would heal.
constexpr double most_change = 0.4;
/// A descent that takes longer than this is committed as it stands.
constexpr std::int64_t most_iterations = 300;
} // namespace

FailureRounds::FailureRounds(const System &system, Equilibrium &equilibrium, LoadPath &path,
                             Field u)
    : system_(system), equilibrium_(equilibrium), path_(path), u_(std::move(u)),
      path_rise_(most_rise), free_rise_(most_rise)
{
}

bool FailureRounds::is_due(double overload) const
{
  return overload >= (system_.softens() ? 1 + tie : 1);
}

FailureRounds::Outcome FailureRounds::round(double overload)
{
  return system_.softens() ? soften(overload) : fail_suddenly(overload);
}

FailureRounds::Outcome FailureRounds::fail_suddenly(double overload)
{
  const std::int64_t before = system_.revision();
  system_.components.call(&FailureModel::initiate, *u_, std::max(1., (1 - tie) * overload));
  if (system_.revision() == before)
    return Outcome::unchanged;
  path_.leave();
  return Outcome::changed;
}

double FailureRounds::next_divisor(double overload) const
{
  return std::max({1., overload / (1 + free_rise_), path_.level() / (1 + path_rise_)});
}

void FailureRounds::adapt_rises(const Descent &descent)
{
  const bool was_easy =
      descent.end == Descent::End::at_equilibrium && descent.change < most_change / 2;
  path_rise_ = std::min(most_rise, path_rise_ * (was_easy ? 1.5 : 1));
  free_rise_ = was_easy ? std::min(1., 2 * free_rise_) : most_rise;
}

void FailureRounds::commit() const
{
  // A descent may end short of an equilibrium, so the other histories wait for the next one.
  for (const auto &model : system_.components.all<FailureModel>())
    model->commit(*u_);
}

FailureRounds::Outcome FailureRounds::soften(double overload)
{
  const std::int64_t before = system_.revision();
  const std::vector<double> start(values(*u_), values(*u_) + n_owned_values(*u_));
  const auto revert = [&] {
    system_.components.call(&History::revert);
    std::copy(start.begin(), start.end(), values(*u_));
  };

  double divisor = next_divisor(overload);
  system_.components.call(&FailureModel::initiate, *u_,
                          std::max(divisor, overload / (1 + most_rise)));
  while (const std::optional<Descent> descent =
             equilibrium_.descend({divisor, most_change}, most_iterations)) {
    if (descent->end == Descent::End::runaway) {
      commit();
      return Outcome::runaway;
    }
    // Where the path may end in a snap, smaller rises find the load at which it does.
    const double rise = path_.level() / divisor - 1;
    if (descent->change >= most_change && rise > 1.5 * least_rise) {
      revert();
      path_rise_ = std::max(least_rise, rise / 3);
      divisor = next_divisor(overload);
      continue;
    }
    adapt_rises(*descent);
    commit();
    if (system_.revision() != before)
      return Outcome::changed;
    revert();
    break;
  }

  // Without a descent, the damage follows the equilibrium as it stands.
  system_.trial(*u_, {std::max(divisor, overload / (1 + most_rise)), most_change});
  commit();
  return system_.revision() != before ? Outcome::changed : Outcome::unchanged;
}

void FailureRounds::add_state(StateTable &table)
{
  table.numbers.insert({{"path_stride", &path_rise_}, {"free_stride", &free_rise_}});
}
} // namespace perideal
