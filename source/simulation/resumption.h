#pragma once

#include "io/checkpoints/checkpoint.h"
#include "io/decks/deck.h"

// A resumed run must be the same problem as the run that wrote its checkpoint. Each note_...()
// adds something to a checkpoint's notes, and its check_same_...() throws an InputError that names
// the first difference from them.
namespace perideal
{
/// If the run of a checkpoint began under format version 1, sets the entries that are declared with
/// Entry::in_version_1() and that the deck leaves alone. Returns a warning that names them, or "".
std::string keep_behaviour_of_version_1(Deck &deck, const Notes &notes);

/// Notes the value of every entry of a deck.
void note_deck(const Deck &deck, Notes &notes);
/// Allows changes only to the entries that are declared with Entry::may_change_on_resume().
void check_same_deck(const Deck &deck, const Notes &notes);

/// The notes of a deck's tables: a checksum of each, by the entry of its file.
Notes checksums_of_tables(const Constants &constants);
void check_same_tables(const Notes &checksums, const Notes &notes);

/// Notes the outline of a problem that has no deck: some of its values, by their entries.
void note_outline(const Notes &outline, Notes &notes);
void check_same_outline(const Notes &outline, const Notes &notes);

/// Notes the checksum of the points and labels that a geometry file has given. The file itself may
/// move.
void note_geometry(std::uint64_t checksum, Notes &notes);
void check_same_geometry(std::uint64_t checksum, const Checkpoint &checkpoint);
} // namespace perideal
