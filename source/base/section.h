#pragma once

#include "base/expression.h"

#include <algorithm>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace perideal
{
/// The names of the sections around an entry, and last its own.
using EntryPath = std::vector<std::string>;

/// Holds the text of a deck's entries.
class EntryStore
{
public:
  /// In the order in which they override each other.
  enum class Origin
  {
    default_value,
    deck,
    command_line
  };

  virtual ~EntryStore() = default;

  /// Without `choices`, any text will do.
  virtual void declare(const EntryPath &entry, const std::string &default_value,
                       const std::string &description, const std::vector<std::string> &choices) = 0;
  /// The subsections that the user has named in a section, in their order.
  virtual std::vector<std::string> named_subsections(const EntryPath &section) = 0;
  virtual std::string get(const EntryPath &entry) const = 0;
  virtual Origin origin(const EntryPath &entry) const = 0;
  virtual void clear(const EntryPath &entry) = 0;

  /// The file that an entry names, as seen from the working directory.
  virtual std::string locate_file(const EntryPath &entry) = 0;
};

/// A section of a deck, through which a part declares and reads its entries. Reading throws an
/// InputError that names the entry.
class Section
{
public:
  /// The top level.
  explicit Section(EntryStore &store) : store_(&store) {}

  /// The same section, for reading positions and expressions.
  Section with(int dim, Constants constants) const;

  Section subsection(const std::string &name) const;
  std::vector<Section> named_subsections() const;
  const std::string &name() const { return path_.back(); }
  int dim() const { return dim_; }

  void declare(const std::string &key, const std::string &default_value,
               const std::string &description, const std::vector<std::string> &choices = {}) const;

  bool has(const std::string &key) const;

  /// Which of some entries that exclude each other is set, or "". The command line overrides the
  /// deck, and the deck the defaults.
  std::string one_of(const std::vector<std::string> &keys) const;
  std::string required_one_of(const std::vector<std::string> &keys) const;

  /// These throw if the entry is empty.
  std::string text(const std::string &key) const;
  double number(const std::string &key) const;
  std::int64_t count(const std::string &key, std::int64_t least) const;
  bool flag(const std::string &key) const { return text(key) == "true"; }
  /// The enumerator at the place of the entry's text among `choices`.
  template <typename Enum>
  Enum choice(const std::string &key, const std::vector<std::string> &choices) const
  {
    return static_cast<Enum>(std::find(choices.begin(), choices.end(), text(key)) -
                             choices.begin());
  }
  std::string file(const std::string &key) const { return store_->locate_file(path_to(key)); }
  Position position(const std::string &key) const;
  Function region(const std::string &key) const;
  Function function(const std::string &key) const;
  std::function<double(double)> curve(const std::string &key, const std::string &variable) const;
  VectorFunction vector_function(const std::string &key) const;
  /// A component may be the word "free".
  std::array<std::optional<Function>, 3> partial_vector_function(const std::string &key) const;

  /// These allow an empty entry.
  std::optional<double> optional_number(const std::string &key) const;
  std::vector<Position> positions(const std::string &key) const;
  Constants constants(const std::string &key) const;

  [[noreturn]] void fail(const std::string &key, const std::string &cause) const;

private:
  EntryPath path_to(const std::string &key) const;
  Position position_from(const std::string &key, const std::string &text) const;

  template <typename Parse>
  auto parsed(const std::string &key, const Parse &parse) const;

  EntryStore *store_;
  EntryPath path_;
  int dim_ = 0;
  Constants constants_;
};
} // namespace perideal
