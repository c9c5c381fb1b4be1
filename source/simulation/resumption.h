#pragma once

#include "io/checkpoint.h"
#include "io/deck.h"

namespace perideal
{
/// Adds the entries of a deck, and what its geometry file holds, to the notes of a checkpoint.
void note_problem(const Deck &deck, std::uint64_t geometry_checksum, Notes &notes);

/// Throws an InputError if the geometry file gives other points or labels than the checkpoint's.
/// The file may have moved.
void check_same_geometry(std::uint64_t checksum, const Checkpoint &checkpoint);

/// Throws an InputError for the first entry that differs from the checkpoint's, unless it is
/// declared with Entry::may_change_on_resume().
void check_same_problem(const Deck &deck, const Notes &notes);
} // namespace perideal
