#pragma once

#include "io/decks/deck_syntax.h"

#include <perideal/base/errors.h>

#include <memory>
#include <set>

namespace dealii
{
class ParameterHandler;
}

namespace perideal
{
/// The entries of a run, held by deal.II's ParameterHandler, and where each came from.
///
/// The parts of the program first declare their entries through a Section. Then apply() sets the
/// entries from the deck's statements, and then the parts read them.
class Deck : public EntryStore
{
public:
  /// A deck of defaults, with one example of each named subsection.
  Deck();
  Deck(const Path &file, const std::vector<std::string> &overrides);
  ~Deck() override;

  /// Sets the declared entries. Throws an InputError for a statement that fits no declaration.
  void apply();

  /// Gives an entry, named as "Section/Key", another default. Call it between apply() and reading.
  void replace_default(const std::string &name, const std::string &value);

  /// An error's message, led by the file and line of its entry.
  std::string located(const InputError &error) const;

  /// The deck as it stands, in the .prm syntax.
  std::string as_text(bool with_descriptions) const;

  struct Value
  {
    std::string text;
    bool is_default;
    EntryRole role;
  };

  /// The values of all entries, by "Section/Key". A section of named subsections, such as
  /// Materials, also has a value: the list of those names.
  std::map<std::string, Value> values() const;

  void declare(const EntryPath &entry, const Declaration &declaration) override;
  std::vector<std::string> named_subsections(const EntryPath &section) override;
  std::string get(const EntryPath &entry) const override;
  Origin origin(const EntryPath &entry) const override;
  void clear(const EntryPath &entry) override { set(entry, ""); }
  /// Also sets the entry to the absolute path, so that as_text() is valid in any directory.
  std::string locate_file(const EntryPath &entry) override;

private:
  struct DeclaredEntry
  {
    Declaration declaration;
    /// The last statement that has set the entry, or null.
    const Statement *statement = nullptr;
  };

  /// The declared spelling of a statement's path.
  EntryPath resolve(const Statement &statement) const;
  void apply(const Statement &statement);
  void set(const EntryPath &entry, const std::string &value);

  std::unique_ptr<dealii::ParameterHandler> handler_;
  Path file_;
  std::vector<Statement> statements_;
  std::map<EntryPath, DeclaredEntry> entries_;
  /// For each section, the names of its subsections and entries.
  std::map<EntryPath, std::vector<std::string>> children_;
  /// The sections whose subsections the user names.
  std::set<EntryPath> sections_of_names_;
  /// The file and line that an error gives for each section and entry, by "Section/Key".
  std::map<std::string, std::string> places_;
};
} // namespace perideal
