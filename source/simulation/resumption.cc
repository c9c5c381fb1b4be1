#include "simulation/resumption.h"

#include "base/text.h"

#include <algorithm>

namespace perideal
{
namespace
{
const std::string deck_prefix = "deck/";

/// Whether two texts of an entry differ only in blanks, or are the same number.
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
  // An older checkpoint lacks the entries that later releases have added. Such an entry must have
  // its default, which keeps the older behaviour.
  for (const auto &[entry, value] : deck.values()) {
    const auto stored = notes.find(deck_prefix + entry);
    const std::string before = stored == notes.end() ? "" : stored->second;
    if (value.may_change_on_resume ||
        (stored == notes.end() ? value.is_default : same_value(value.text, before)))
      continue;
    const std::size_t difference =
        std::mismatch(before.begin(), before.end(), value.text.begin(), value.text.end()).first -
        before.begin();
    refuse(entry, concat("is '", excerpt(value.text, difference), "', but was '",
                         excerpt(before, difference), "' when the checkpoint was written"));
  }
}
} // namespace perideal
