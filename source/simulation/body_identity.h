#pragma once

#include "io/checkpoints/checkpoint.h"
#include "simulation/problem_entries.h"

// A stage may take over the state of another run only if both have the same body: the same points,
// bonds, stiffnesses and typed cracks. Densities, strengths, temperatures and all that acts on the
// body may differ.
namespace perideal
{
class Body;

/// Notes what makes a body the one that it is. All ranks must call it.
void note_body(const Problem &problem, const Body &body, Notes &notes);

/// The entry of a deck in which the bodies of two sets of notes differ, if any. `constants` are
/// those of the deck behind `notes`.
std::optional<std::string> difference_of_bodies(const Notes &notes, const Constants &constants,
                                                const Notes &earlier);
} // namespace perideal
