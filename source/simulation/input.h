#pragma once

#include "io/checkpoints/checkpoint.h"
#include "io/decks/deck.h"
#include "simulation/problem_entries.h"

namespace perideal
{
/// What a run is asked to do, which a user has put into a deck or a host into a Problem.
class Input
{
public:
  /// Parses a deck and its overrides. All ranks must call it.
  Input(const Path &file, const std::vector<std::string> &overrides,
        const Communicator &communicator);
  explicit Input(Settings settings) : settings_(std::move(settings)) {}

  /// Returns null for a host's Problem.
  const Deck *deck() const { return deck_.get(); }
  /// What the set-up summary calls the input.
  std::string title() const { return deck_ ? file_.string() : "a problem without a deck"; }
  /// The directory for the results. It is known before read().
  Path directory() const;
  /// Returns the problem and the output parameters. `defaults` gives entries of a deck other
  /// defaults, by "Section/Key". All ranks must call it.
  Settings read(const Notes &defaults, const Communicator &communicator);

private:
  Path file_;
  std::unique_ptr<Deck> deck_;
  /// What a host has given in place of a deck.
  Settings settings_;
};

/// Lists every entry of a deck with its description and its value. Without a file, the values are
/// the defaults. All ranks must call it.
std::string described_entries(const Path &file, const std::vector<std::string> &overrides,
                              const Communicator &communicator);
} // namespace perideal
