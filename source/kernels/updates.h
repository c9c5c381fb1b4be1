#pragma once

#include <cstddef>

// The vector updates of the solvers, each fused into one pass over n values. Their rounding does
// not depend on where the arrays lie, and so not on the partition. Where `scale` is not null, it
// holds a further factor on f for each value.
namespace perideal
{
/// Updates the velocity and then the displacement: v = keep·v + gain·f, and u += dt·v.
void kick_and_drift(std::size_t n, double keep, double gain, double dt, const double *scale,
                    const double *f, double *v, double *u);

/// Stores a new force and updates the velocity by it: f = force, and v += gain·f.
void store_and_kick(std::size_t n, double gain, const double *scale, const double *force, double *f,
                    double *v);

/// Sets y = own·y + factor·x.
void scale_and_add(std::size_t n, double own, double factor, const double *x, double *y);

/// Sets y = factor·x. The two may be the same.
void copy_scaled(std::size_t n, double factor, const double *x, double *y);

/// Sets y = factor·a·x value by value. x may be y.
void multiply_each(std::size_t n, double factor, const float *a, const double *x, double *y);

/// Adds products value by value: sum += factor·a·b.
void accumulate_products(std::size_t n, double factor, const double *a, const double *b,
                         double *sum);

/// Several arrays, each `stride` after the one before.
struct StridedRows
{
  const double *first;
  std::ptrdiff_t stride;
};

/// Sets sum = Σ a·b value by value, over `count` rows of each.
void sum_products_of_rows(std::size_t n, int count, StridedRows a, StridedRows b, double *sum);

/// Sets y = a·x − b value by value. If `a_is_uniform`, the first value of `a` stands for all.
void subtract_from_products(std::size_t n, const double *a, bool a_is_uniform, const double *x,
                            const double *b, double *y);

double dot_product(std::size_t n, const double *a, const double *b);

/// The sums from which dynamic relaxation gets its residual and its damping.
struct RelaxationSums
{
  double residual_squared;
  /// The numerator Σ u² (f_old − f)/v and the denominator Σ u² of the Rayleigh quotient that
  /// estimates the lowest stiffness. Both leave out the values where v is 0.
  double weighted_stiffness;
  double weight;
};

/// Stores a new force, f = force, and returns the sums that compare it with the old f.
RelaxationSums store_and_compare(std::size_t n, const double *scale, const double *force,
                                 const double *u, const double *v, double *f);

struct Interval
{
  double lowest;
  double highest;
};

/// The interval from the least of n > 0 values to the greatest.
Interval bounds_of(std::size_t n, const double *values);
} // namespace perideal
