#pragma once

#include "io/checkpoint.h"
#include "io/deck.h"

namespace perideal
{
/// Adds the entries of a deck to the notes of a checkpoint.
void note_deck(const Deck &deck, Notes &notes);

/// Throws an InputError for the first entry that differs from the checkpoint's, unless it only says
/// how far or how fast to go.
void check_same_problem(const Deck &deck, const Notes &notes);
} // namespace perideal
