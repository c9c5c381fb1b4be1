#include "simulation/resumption.h"

#include "base/require.h"
#include "base/text.h"
#include "io/checkpoints/checkpoint_arrays.h"

#include <algorithm>

namespace perideal
{
namespace
{
const std::string deck_prefix = "deck/";
const std::string outline_prefix = "outline/";

/// The notes whose names start with a prefix, under the rest of their names.
Notes notes_under(const std::string &prefix, const Notes &notes)
{
  Notes found;
  for (const auto &[name, text] : notes)
    if (name.compare(0, prefix.size(), prefix) == 0)
      found[name.substr(prefix.size())] = text;
  return found;
}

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

[[noreturn]] void refuse_difference(const std::string &entry, const std::string &difference)
{
  throw InputError(entry, difference +
                              ". A resumed run must be the same problem: undo the change, or start "
                              "anew with --overwrite.");
}

[[noreturn]] void refuse_change(const std::string &entry, const std::string &now,
                                const std::string &before)
{
  const std::size_t difference =
      std::mismatch(before.begin(), before.end(), now.begin(), now.end()).first - before.begin();
  refuse_difference(entry,
                    concat("is '", excerpt(now, difference), "', but was '",
                           excerpt(before, difference), "' when the checkpoint was written"));
}

/// The values that Entry::in_version_1() prescribes for the run of a checkpoint, by their entries.
Notes values_of_version_1(const Deck &deck, const Notes &notes)
{
  if (notes.at(first_version_note) != "1")
    return {};
  const std::map<std::string, Deck::Value> values = deck.values();
  // The checkpoint knows best whether an entry was set, since reading a deck clears those that the
  // command line has displaced.
  const auto is_set = [&](const std::string &entry) {
    require(values.count(entry) > 0, "a value of version 1 depends on a declared entry");
    const auto stored = notes.find(deck_prefix + entry);
    return !(stored != notes.end() ? stored->second : values.at(entry).text).empty();
  };
  Notes prescribed;
  for (const auto &[entry, value] : values)
    if (const auto &old = value.version_1) {
      const std::string section = entry.substr(0, entry.rfind('/') + 1);
      if (old->only_with.empty() || is_set(section + old->only_with))
        prescribed[entry] = old->value;
    }
  return prescribed;
}
} // namespace

std::string keep_behaviour_of_version_1(Deck &deck, const Notes &notes)
{
  std::vector<std::string> settings;
  for (const auto &[entry, value] : values_of_version_1(deck, notes))
    if (deck.replace_default(entry, value))
      settings.push_back(concat("'", entry, " = ", value, "'"));
  if (settings.empty())
    return "";
  return "the run began under an earlier release, and keeps that release's behaviour with " +
         joined(settings, ", ") + ". A new run of this deck would take today's defaults.";
}

void note_deck(const Deck &deck, Notes &notes)
{
  for (const auto &[entry, value] : deck.values())
    notes[deck_prefix + entry] = value.text;
}

void check_same_deck(const Deck &deck, const Notes &notes)
{
  Notes stored = notes_under(deck_prefix, notes);
  if (stored.empty())
    throw InputError("", "the checkpoint was written by a run without a deck. Resume it from the "
                         "same Problem.");
  // An older checkpoint lacks the entries that later releases have added. Such an entry must keep
  // the older behaviour, which it does at its value of version 1, or else at its default.
  stored.merge(values_of_version_1(deck, notes));
  for (const auto &[entry, value] : deck.values()) {
    const auto before = stored.find(entry);
    const bool is_new = before == stored.end();
    if (!value.may_change_on_resume &&
        !(is_new ? value.is_default : same_value(value.text, before->second)))
      refuse_change(entry, value.text, is_new ? "" : before->second);
  }
}

Notes checksums_of_tables(const Constants &constants)
{
  Notes notes;
  for (const auto &[name, curve] : constants.tables) {
    const std::size_t rows = curve->values.size();
    notes["Tables/" + name + "/File"] = std::to_string(checksum(curve->arguments.data(), rows, 0) +
                                                       checksum(curve->values.data(), rows, rows));
  }
  return notes;
}

void check_same_tables(const Notes &checksums, const Notes &notes)
{
  for (const auto &[entry, sum] : checksums)
    if (const auto before = notes.find(entry); before == notes.end() || before->second != sum)
      refuse_difference(entry, "holds other numbers than when the checkpoint was written");
}

void note_outline(const Notes &outline, Notes &notes)
{
  for (const auto &[entry, text] : outline)
    notes[outline_prefix + entry] = text;
}

void check_same_outline(const Notes &outline, const Notes &notes)
{
  Notes before = notes_under(outline_prefix, notes);
  if (before.empty())
    throw InputError("", "the checkpoint was written by the run of a deck. Resume it from the same "
                         "deck.");
  for (const auto &[entry, text] : outline)
    if (text != before[entry])
      refuse_change(entry, text, before[entry]);
  for (const auto &[entry, text] : before)
    if (outline.count(entry) == 0)
      refuse_change(entry, "", text);
}

void note_geometry(std::uint64_t checksum, Notes &notes)
{
  notes["geometry"] = std::to_string(checksum);
}

void check_same_geometry(std::uint64_t checksum, const Checkpoint &checkpoint)
{
  if (checkpoint.note("geometry") != std::to_string(checksum))
    refuse_difference("Geometry/File",
                      "gives other points or labels than when the checkpoint was written");
}
} // namespace perideal
