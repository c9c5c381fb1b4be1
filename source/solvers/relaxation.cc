#include "solvers/relaxation.h"

#include "base/stopwatch.h"
#include "kernels/updates.h"
#include "solvers/stability.h"

namespace perideal
{
Relaxation::Relaxation(const System &system, Field u, Solver::Seconds &seconds)
    : system_(system), points_(system.body->points()), dim_(points_.dim()), seconds_(seconds),
      masses_(relaxation_masses(system)), u_(std::move(u)), v_(system.body->fields().make(dim_)),
      f_(system.body->fields().make(dim_))
{
}

void Relaxation::restart()
{
  std::fill_n(values(*v_), dim_ * points_.n_owned_points(), 0.);
  iterations_ = 0;
  evaluate();
}

void Relaxation::iterate()
{
  const double keep = (2 - damping_) / (2 + damping_);
  const double gain = (iterations_ == 0 ? 0.5 : 2 / (2 + damping_)) * masses_.common();
  points_.for_each_tile(
      [&](const Tile &tile) {
        for (int a = 0; a < dim_; ++a)
          kick_and_drift(tile.size(), keep, gain, 1, masses_.scales(tile),
                         on_tile(f_, tile, dim_)[a], on_tile(v_, tile, dim_)[a],
                         on_tile(u_, tile, dim_)[a]);
      },
      Order::backward);
  ++iterations_;
  evaluate();
}

void Relaxation::evaluate()
{
  // The damping weighs each component by u². Once bonds have broken, loose pieces drift until they
  // hold all that weight, and it would fall to zero. With v² it is a true Rayleigh quotient.
  const Field &weights = system_.body->can_break() && system_.body->n_broken_bonds() > 0 ? v_ : u_;
  TileSums sums(points_, 3);
  timed(seconds_.force, [&] {
    system_.force->apply(
        *u_, Forces::whole, [&](const Tile &tile, const TileValues<double> &force) {
          system_.loads->add_to(tile, force);
          system_.constraints->set_to_zero(tile, force);
          for (int a = 0; a < dim_; ++a) {
            const RelaxationSums part = store_and_compare(
                tile.size(), masses_.scales(tile), force[a], on_tile(weights, tile, dim_)[a],
                on_tile(v_, tile, dim_)[a], on_tile(f_, tile, dim_)[a]);
            sums.of(tile)[0] += part.residual_squared;
            sums.of(tile)[1] += part.weighted_stiffness;
            sums.of(tile)[2] += part.weight;
          }
        });
  });
  const std::vector<double> totals = sums.totals();
  residual_ = std::sqrt(totals[0]);
  const double squared_frequency = masses_.common() * totals[1] / totals[2];
  damping_ = squared_frequency > 0 ? std::min(1.9, 2 * std::sqrt(squared_frequency)) : 0;
}

void Relaxation::add_state(StateTable &table)
{
  table.fields["relaxation_velocity"] = v_;
  table.fields["relaxation_force"] = f_;
  table.numbers["relaxation_residual"] = &residual_;
  table.numbers["relaxation_damping"] = &damping_;
  table.counts["relaxation_iterations"] = &iterations_;
}
} // namespace perideal
