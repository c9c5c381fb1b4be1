#pragma once

#include "base/entry.h"
#include "base/text.h"

#include <algorithm>
#include <string>
#include <vector>

namespace perideal
{
/// The names of the sections around an entry, followed by the entry's key.
using EntryPath = std::vector<std::string>;

/// Holds the text of a deck's entries.
class EntryStore
{
public:
  /// Where an entry's value comes from. Each origin overrides those listed before it.
  enum class Origin
  {
    default_value,
    deck,
    command_line
  };

  virtual ~EntryStore() = default;

  virtual void declare(const EntryPath &entry, const Declaration &declaration) = 0;
  /// The names that the user has given to the subsections of a section, in their order.
  virtual std::vector<std::string> named_subsections(const EntryPath &section) = 0;
  /// The text of an entry. A choice comes in its declared spelling.
  virtual std::string get(const EntryPath &entry) const = 0;
  virtual Origin origin(const EntryPath &entry) const = 0;
  virtual void clear(const EntryPath &entry) = 0;

  /// The file that an entry names, as seen from the working directory.
  virtual std::string locate_file(const EntryPath &entry) = 0;
};

/// The value that an entry has in a Problem.
struct EntryValue
{
  /// The entry as a message names it: "Materials/steel/Density".
  std::string entry;
  /// The same with a number in place of the user's name: "Materials/0/Density".
  std::string numbered_entry;
  std::string text;
  EntryRole role;
};

/// A section of a deck, to which the parts of the program add their entries.
///
/// Each part has one function that adds its entries, and that function runs twice. In the first
/// pass add() declares an entry to the store, which then parses the deck. In the second pass add()
/// reads the entry into its member, or throws an InputError that names it. The function must add
/// the same entries in both passes.
///
/// In the first pass no entry counts as set and none is required, so a check such as
/// `if (section.has(key))` needs no guard. Other work on the values goes behind is_reading().
///
/// The same function also lists the values of a Problem that is filled in already, by which two
/// problems are compared. That goes like the first pass.
class Section
{
public:
  enum class Pass
  {
    declare,
    read
  };

  /// Makes the top level of a deck.
  Section(EntryStore &store, Pass pass) : store_(&store), pass_(pass) {}
  /// Makes a top level that appends the value of each entry to a list.
  explicit Section(std::vector<EntryValue> &values) : values_(&values) {}

  /// The same section, with the dimension and the constants that its entries are read with.
  Section with(EntryScope scope) const;

  /// The same section, whose entries and subsections have a role other than `run`.
  Section of(EntryRole role) const;

  Section subsection(const std::string &name) const { return subsection(name, name); }

  /// Calls `add_entries(section, item)` for each subsection that the user has named in this
  /// section, such as Materials/steel. The first part to do so makes the items and names them, and
  /// later parts fill further members of the same items.
  template <typename Item, typename AddEntries>
  void for_each_named(std::vector<Item> &items, const AddEntries &add_entries) const
  {
    std::vector<std::string> names(items.size());
    std::transform(items.begin(), items.end(), names.begin(), std::mem_fn(&Item::name));
    if (is_listing())
      list_value("", joined(names, ", "), EntryRole::run);
    else
      names = store_->named_subsections(path_);
    items.resize(names.size());
    for (std::size_t i = 0; i < names.size(); ++i) {
      items[i].name = names[i];
      add_entries(subsection(names[i], std::to_string(i)), items[i]);
    }
  }

  /// Declares or reads an entry. Returns its key, for has(), require() and fail().
  std::string add(const Entry &entry) const;

  /// Adds entries that exclude each other, and reads only the one that is set. The command line
  /// overrides the deck, and the deck overrides the defaults. Returns that entry's key, or "".
  std::string add_at_most_one_of(const std::vector<Entry> &entries) const;
  /// Does the same as add_at_most_one_of(), but throws if none of the entries is set.
  std::string add_one_of(const std::vector<Entry> &entries) const;

  bool is_reading() const { return pass_ == Pass::read; }
  bool is_listing() const { return values_ != nullptr; }
  int dim() const { return scope_.dim; }
  const Constants &constants() const { return scope_.constants; }

  /// Whether an entry is set to something.
  bool has(const std::string &key) const;
  /// Throws if an entry is empty. This is for an entry that only some values of others need.
  void require(const std::string &key) const;
  /// Throws an InputError for an entry, or for the whole section if `key` is empty.
  [[noreturn]] void fail(const std::string &key, const std::string &cause) const;

private:
  Section subsection(const std::string &name, const std::string &number) const;
  EntryPath path_to(const std::string &key) const;
  void list_value(const std::string &key, const std::string &text, EntryRole role) const;

  EntryStore *store_ = nullptr;
  Pass pass_ = Pass::declare;
  std::vector<EntryValue> *values_ = nullptr;
  EntryPath path_;
  /// The start of EntryValue::numbered_entry.
  std::string numbered_path_;
  EntryRole role_ = EntryRole::run;
  EntryScope scope_;
};
} // namespace perideal
