#pragma once

#include "base/polymorphic.h"
#include "io/checkpoints/checkpoint.h"
#include "simulation/problem_entries.h"

#include <perideal/base/errors.h>

namespace perideal
{
/// What a run is asked to do, which a user has put into a deck or a host into a Problem. The two
/// differ in how they are read, and in how much of them a checkpoint can remember.
class Input : public Polymorphic
{
public:
  /// What the set-up summary calls the input.
  virtual std::string title() const = 0;
  /// The directory for the results. It is known before read().
  virtual Path directory() const = 0;
  /// Lets the run of a checkpoint go on by the rules of the release that began it. It precedes
  /// read(), and returns a warning for the user, or "".
  virtual std::string keep_earlier_behaviour(const Notes &notes) = 0;
  /// Returns the problem and the output parameters. All ranks must call it.
  virtual Settings read() = 0;

  /// The text of parameters.prm, if the input can be written as a deck.
  virtual std::optional<std::string> as_deck() const = 0;
  /// The same error, with the place of its entry in the input.
  virtual InputError located(const InputError &error) const = 0;

  /// Adds to the notes of a checkpoint all that check_same_problem() will compare.
  virtual void note_problem(Notes &notes) const = 0;
  /// Throws an InputError that names the first difference from the problem of a checkpoint.
  virtual void check_same_problem(const Notes &notes) const = 0;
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
