#pragma once

#include <cstddef>

// The vector updates of the solvers, each fused into one pass over n values. Their rounding does
// not depend on where the arrays lie, and so not on the partition. Where `scale` is not null, it
// holds a further factor on f for each value.
namespace perideal
{
/// v = keep·v + gain·f, then u += dt·v.
void kick_and_drift(std::size_t n, double keep, double gain, double dt, const double *scale,
                    const double *f, double *v, double *u);

/// f = force, and v += gain·f.
void store_and_kick(std::size_t n, double gain, const double *scale, const double *force, double *f,
                    double *v);

/// sum += factor·a·b.
void accumulate_products(std::size_t n, double factor, const double *a, const double *b,
                         double *sum);

double dot_product(std::size_t n, const double *a, const double *b);

/// What dynamic relaxation needs to know of a new residual.
struct RelaxationSums
{
  double residual_squared;
  /// Σ u² (f_old − f)/v and Σ u², both where v is not 0.
  double weighted_stiffness;
  double weight;
};

/// f = force, with the sums that compare the two.
RelaxationSums store_and_compare(std::size_t n, const double *scale, const double *force,
                                 const double *u, const double *v, double *f);

struct Interval
{
  double lowest;
  double highest;
};

/// The least of n > 0 values in one array, and the greatest in another or the same.
Interval bounds_of(std::size_t n, const double *lows, const double *highs);
} // namespace perideal
