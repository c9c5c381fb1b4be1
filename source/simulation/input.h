#pragma once

#include "base/polymorphic.h"
#include "io/checkpoints/checkpoint.h"
#include "io/decks/deck.h"
#include "simulation/problem_entries.h"

#include <perideal/base/errors.h>

namespace perideal
{
/// What a run is asked to do, which a user has put into a deck or a host into a Problem.
class Input : public Polymorphic
{
public:
  /// What the set-up summary calls the input.
  virtual std::string title() const = 0;
  /// The directory for the results. It is known before read().
  virtual Path directory() const = 0;
  /// Gives the entries of a deck other defaults, by "Section/Key". It precedes read().
  virtual void replace_defaults(const Notes & /*defaults*/) {}
  /// Returns the problem and the output parameters. All ranks must call it.
  virtual Settings read() = 0;

  /// The text of parameters.prm, if the input can be written as a deck.
  virtual std::optional<std::string> as_deck() const = 0;
  /// The text of each entry as it was typed. There are none without a deck.
  virtual std::map<std::string, Deck::Value> typed_entries() const { return {}; }
  /// The same error, with the place of its entry in the input.
  virtual InputError located(const InputError &error) const = 0;
};

/// Parses a deck and its overrides. All ranks must call it.
std::unique_ptr<Input> deck_input(const Path &file, const std::vector<std::string> &overrides,
                                  const Communicator &communicator);

std::unique_ptr<Input> problem_input(Settings settings);

/// Lists every entry of a deck with its description and its value. Without a file, the values are
/// the defaults. All ranks must call it.
std::string described_entries(const Path &file, const std::vector<std::string> &overrides,
                              const Communicator &communicator);
} // namespace perideal
