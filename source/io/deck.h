#pragma once

#include "io/deck_syntax.h"

#include <perideal/base/errors.h>

#include <memory>

namespace dealii
{
class ParameterHandler;
}

namespace perideal
{
/// The entries of a run, held by deal.II's ParameterHandler, and where each came from.
///
/// The parts declare their entries on Section(deck), then apply() sets them, then the parts read
/// them.
class Deck : public EntryStore
{
public:
  /// A deck of defaults, with one example of each named subsection.
  Deck();
  Deck(const Path &file, const std::vector<std::string> &overrides);
  ~Deck() override;

  /// Throws an InputError for a statement that fits no declaration.
  void apply();

  /// An error's message, led by the file and line of its entry.
  std::string located(const InputError &error) const;

  /// The deck as it stands, in the .prm syntax.
  std::string as_text(bool with_descriptions) const;

  struct Value
  {
    std::string text;
    bool is_default;
  };

  /// All entries, by "Section/Key", and for each section of named subsections a list of the names.
  std::map<std::string, Value> values() const;

  void declare(const EntryPath &entry, const std::string &default_value,
               const std::string &description, const std::vector<std::string> &choices) override;
  std::vector<std::string> named_subsections(const EntryPath &section) override;
  std::string get(const EntryPath &entry) const override;
  Origin origin(const EntryPath &entry) const override;
  void clear(const EntryPath &entry) override { set(entry, ""); }
  /// The entry keeps the absolute path, so that as_text() holds wherever it is put.
  std::string locate_file(const EntryPath &entry) override;

private:
  struct Declaration
  {
    std::string default_value;
    std::vector<std::string> choices;
    const Statement *statement = nullptr;
  };

  /// The declared spelling of a statement's path.
  EntryPath resolve(const Statement &statement) const;
  void apply(const Statement &statement);
  void set(const EntryPath &entry, const std::string &value);

  std::unique_ptr<dealii::ParameterHandler> handler_;
  Path file_;
  std::vector<Statement> statements_;
  std::map<EntryPath, Declaration> entries_;
  /// For each section, the names of its subsections and entries.
  std::map<EntryPath, std::vector<std::string>> children_;
  std::vector<EntryPath> sections_of_names_;
  /// The first statement that names each path, by "Section/Key".
  std::map<std::string, std::string> places_;
};
} // namespace perideal
