#include "support/test.h"

#include "simulation/resumption.h"

namespace perideal::testing
{
namespace
{
/// A deck in which the section Part has gained two entries whose defaults change results.
class GrownDeck : public Deck
{
public:
  explicit GrownDeck(const std::vector<std::string> &overrides) : Deck("/dev/null", overrides)
  {
    const Section part = Section(*this, Section::Pass::declare).subsection("Part");
    std::optional<double> energy;
    std::string law = "new";
    double gap = 1;
    part.add(entry::number("Energy", energy, ""));
    part.add(entry::word("Law", law, {"new", "old"}, "").in_version_1("old", "Energy"));
    part.add(entry::number("Gap", gap, "").in_version_1("0"));
    apply();
  }

  /// Does to the deck what a resumed run does, and returns the warning.
  std::string resume(const Notes &notes)
  {
    std::string warning = keep_behaviour_of_version_1(*this, notes);
    check_same_deck(*this, notes);
    return warning;
  }
};

Notes notes_of_version_1(const std::string &energy)
{
  return {{first_version_note, "1"}, {"deck/Part/Energy", energy}};
}
} // namespace

TEST(Resumption, RunOfVersion1KeepsItsBehaviourThroughLaterCheckpoints)
{
  Notes notes = notes_of_version_1("5");
  for (int restart = 0; restart < 2; ++restart) {
    GrownDeck deck({"Part/Energy=5"});
    EXPECT_NE(deck.resume(notes).find("'Part/Gap = 0', 'Part/Law = old'"), std::string::npos);
    EXPECT_NE(deck.as_text(false).find("= old"), std::string::npos);
    note_deck(deck, notes);
  }
}

TEST(Resumption, ValueOfVersion1WaitsForTheEntryThatItDependsOn)
{
  GrownDeck deck({});
  deck.resume(notes_of_version_1(""));
  EXPECT_EQ(deck.get({"Part", "Law"}), "new");
  EXPECT_EQ(deck.get({"Part", "Gap"}), "0");
}

TEST(Resumption, DeckMayTypeTheValueOfVersion1AndNoOther)
{
  const Notes notes = notes_of_version_1("5");
  EXPECT_EQ(GrownDeck({"Part/Energy=5", "Part/Law=OLD", "Part/Gap=0.0"}).resume(notes), "");
  EXPECT_EQ(refused_entry([&] {
              GrownDeck({"Part/Energy=5", "Part/Law=new"}).resume(notes);
            }),
            "Part/Law");
}

TEST(Resumption, RunOfVersion2KeepsTodaysDefaults)
{
  GrownDeck deck({"Part/Energy=5"});
  Notes notes{{first_version_note, "2"}};
  note_deck(deck, notes);
  EXPECT_EQ(deck.resume(notes), "");
  EXPECT_EQ(deck.get({"Part", "Law"}), "new");
}
} // namespace perideal::testing
