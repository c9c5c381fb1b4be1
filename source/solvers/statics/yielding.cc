#include "solvers/statics/yielding.h"

namespace perideal
{
namespace
{
/// What is this near the worst snaps with it, so that mirror images, which differ by the solver's
/// tolerance, fail together. A body that yields gradually may stay overloaded by as much.
constexpr double tie = 1e-3;

/// A round raises the load by a share between these two. A peak load that ends in a snap is found
/// to within the shorter.
constexpr double longest_stride = 0.03;
constexpr double shortest_stride = 0.003;

/// A round takes no part of the body further than this share of its way from sound to failed. So a
/// running crack passes through equilibria, each of which is committed; else the bonds behind its
/// tip would heal.
constexpr double most_change = 0.4;
/// A descent that takes longer than this is committed as it stands.
constexpr std::int64_t most_iterations = 300;
} // namespace

Yielding::Yielding(const System &system, EquilibriumSearch &search, LoadPath &path, Field u)
    : system_(system), search_(search), path_(path), u_(std::move(u)), path_stride_(longest_stride),
      free_stride_(longest_stride)
{
}

bool Yielding::is_due(double overload) const
{
  return overload >= (system_.yield() == Yield::gradually ? 1 + tie : 1);
}

Yielding::Outcome Yielding::round(double overload, const EquilibriumSearch::Goal &goal)
{
  if (system_.yield() == Yield::gradually)
    return yield_gradually(overload, goal);
  const std::int64_t before = system_.revision();
  system_.tell_components(&Component::give_way, *u_, std::max(1., (1 - tie) * overload));
  if (system_.revision() == before)
    return Outcome::unchanged;
  path_.leave();
  return Outcome::changed;
}

double Yielding::next_divisor(double overload) const
{
  return std::max({1., overload / (1 + free_stride_), path_.level() / (1 + path_stride_)});
}

void Yielding::adapt_strides(const Descent &descent)
{
  const bool was_easy =
      descent.end == Descent::End::at_equilibrium && descent.change < most_change / 2;
  path_stride_ = std::min(longest_stride, path_stride_ * (was_easy ? 1.5 : 1));
  free_stride_ = was_easy ? std::min(1., 2 * free_stride_) : longest_stride;
}

Yielding::Outcome Yielding::yield_gradually(double overload, const EquilibriumSearch::Goal &goal)
{
  const std::int64_t before = system_.revision();
  const std::vector<double> start(
      values(*u_), values(*u_) + system_.body->dim() * system_.body->points().n_owned_points());
  const auto go_back = [&] {
    system_.tell_components(&Component::revert);
    std::copy(start.begin(), start.end(), values(*u_));
  };
  EquilibriumSearch::Goal own = goal;
  own.most_iterations = std::min(goal.most_iterations, most_iterations);

  double divisor = next_divisor(overload);
  system_.tell_components(&Component::give_way, *u_,
                          std::max(divisor, overload / (1 + longest_stride)));
  while (const std::optional<Descent> descent = search_.descend(own, divisor, most_change)) {
    if (descent->end == Descent::End::runaway) {
      system_.tell_components(&Component::commit);
      return Outcome::runaway;
    }
    // Where the path may end in a snap, shorter strides find the load at which it does.
    const double stride = path_.level() / divisor - 1;
    if (descent->change >= most_change && stride > 1.5 * shortest_stride) {
      go_back();
      path_stride_ = std::max(shortest_stride, stride / 3);
      divisor = next_divisor(overload);
      continue;
    }
    adapt_strides(*descent);
    system_.tell_components(&Component::commit);
    if (system_.revision() != before)
      return Outcome::changed;
    go_back();
    break;
  }

  // Without a descent, the components follow the equilibrium as it stands.
  system_.try_out(*u_, std::max(divisor, overload / (1 + longest_stride)), most_change);
  system_.tell_components(&Component::commit);
  return system_.revision() != before ? Outcome::changed : Outcome::unchanged;
}

void Yielding::add_state(StateTable &table)
{
  table.numbers.insert({{"path_stride", &path_stride_}, {"free_stride", &free_stride_}});
}
} // namespace perideal
