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
  static const std::set<std::string> entries{"Solver/Steps",       "Solver/End time",
                                             "Solver/Tolerance",   "Solver/Maximum iterations",
                                             "Solver/Operator",    "Geometry/File",
                                             "Fracture/Screening", "Output/Directory",
                                             "Output/Interval",    "Output/History interval",
                                             "Output/Point table", "Output/Checkpoint interval"};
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

void check_same_geometry(std::uint64_t checksum, const Checkpoint &checkpoint)
{
  if (checkpoint.note("geometry") != std::to_string(checksum))
    refuse("Geometry/File", "gives other points or labels than when the checkpoint was written");
}

void note_problem(const Deck &deck, std::uint64_t geometry_checksum, Notes &notes)
{
  notes["geometry"] = std::to_string(geometry_checksum);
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
