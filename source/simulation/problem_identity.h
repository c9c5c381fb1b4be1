#pragma once

#include "io/checkpoints/checkpoint.h"
#include "io/decks/deck.h"
#include "simulation/problem_entries.h"

namespace perideal
{
struct System;

/// Tells whether a run has the problem of a checkpoint, which it needs to resume, or at least its
/// body, which it needs to start from it as a stage.
///
/// A problem is known by a list of facts, which each checkpoint notes: the value of every declared
/// entry, the text that a deck has typed for it, and measures of the body that was built. The
/// EntryRole of an entry decides who may change it.
class ProblemIdentity
{
public:
  /// `deck` is null for a problem without one.
  ProblemIdentity(const Settings &settings, const Deck *deck);
  /// Adds the measures of the problem's body. All ranks must call it.
  void add_body(const Problem &problem, const System &system);

  Notes notes() const;

  /// Throws an InputError that names the first fact in which a checkpoint's notes differ.
  void check_resumes(const Notes &earlier) const;
  /// The entry in which the body of a checkpoint's notes differs, if any. It needs add_body().
  std::optional<std::string> difference_of_bodies(const Notes &earlier) const;

private:
  /// Tells whether two texts mean the same. It is null where they need not.
  using Agreement = bool (*)(const std::string &, const std::string &);

  struct Fact
  {
    /// Its name in a checkpoint, and the entry that a message blames.
    std::string note;
    std::string entry;
    std::string text;
    Agreement when_resumed;
    Agreement in_stage;
    /// Whether it agrees with a checkpoint that has not noted it.
    bool may_be_new = true;
    /// What a message says of a change, if the text would tell a user nothing.
    const char *change = nullptr;
  };

  const Fact *first_difference(const Notes &earlier, Agreement Fact::*agreement) const;

  std::vector<Fact> facts_;
  bool has_deck_;
  Constants constants_;
};
} // namespace perideal
