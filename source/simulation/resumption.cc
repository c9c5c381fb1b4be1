#include "simulation/resumption.h"

#include "base/text.h"

#include <set>

namespace perideal
{
namespace
{
const std::string deck_prefix = "deck/";

bool may_change(const std::string &entry)
{
  static const std::set<std::string> entries{"Solver/Steps",
                                             "Solver/End time",
                                             "Solver/Tolerance",
                                             "Solver/Maximum iterations",
                                             "Solver/Operator",
                                             "Fracture/Screening",
                                             "Output/Directory",
                                             "Output/Interval",
                                             "Output/History interval",
                                             "Output/Point table",
                                             "Output/Checkpoint interval"};
  return entries.count(entry) > 0;
}

bool same_value(std::string a, std::string b)
{
  for (std::string *text : {&a, &b})
    text->erase(std::remove(text->begin(), text->end(), ' '), text->end());
  try {
    return a == b || parse_number(a, {}) == parse_number(b, {});
  } catch (const ExpressionError &) {
    return false;
  }
}

[[noreturn]] void refuse(const std::string &entry, const std::string &difference)
{
  throw InputError(entry, difference +
                              ". A resumed run must be the same problem: undo the change, or start "
                              "anew with --overwrite.");
}
} // namespace

void note_deck(const Deck &deck, Notes &notes)
{
  for (const auto &[entry, value] : deck.values())
    notes[deck_prefix + entry] = value.text;
}

void check_same_problem(const Deck &deck, const Notes &notes)
{
  // What a later release adds is missing from an older checkpoint, and its default changes nothing.
  for (const auto &[entry, value] : deck.values()) {
    const auto stored = notes.find(deck_prefix + entry);
    const std::string before = stored == notes.end() ? "" : stored->second;
    if (!may_change(entry) &&
        !(stored == notes.end() ? value.is_default : same_value(value.text, before)))
      refuse(entry, concat("is '", value.text, "', but was '", before,
                           "' when the checkpoint was written"));
  }
}
} // namespace perideal
