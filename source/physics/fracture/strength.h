#pragma once

#include <perideal/physics/problem.h>

// What a problem says of the strength of its bonds, before there is a grid to apply it to.

namespace perideal
{
/// Throws an InputError for strengths or interfaces that make no sense.
void check_strengths(const Problem &problem);

/// The softening that `automatic` stands for, or else the one that is given.
Softening softening_of(const Strength &strength);

/// The most gradual way in which some bond of a problem can fail.
enum class Failure
{
  never,
  sudden,
  softening
};
Failure failure_of(const Problem &problem);
} // namespace perideal
