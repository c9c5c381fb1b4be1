#include <perideal/library/problem_entries.h>

#include "base/text.h"
#include "io/decks/deck_syntax.h"
#include "io/decks/handler_entries.h"
#include "simulation/problem_entries.h"

#include <perideal/base/errors.h>

#include <algorithm>
#include <set>

namespace perideal
{
class ProblemEntries::Store : public EntryStore
{
public:
  Store(dealii::ParameterHandler &handler, EntryPath section, Names names, Path directory)
      : handler_(handler), section_(std::move(section)), names_(std::move(names)),
        directory_(std::move(directory))
  {
  }

  void declare(const EntryPath &entry, const Declaration &declaration) override
  {
    declare_in(handler_, whole(entry), declaration);
    declarations_[entry] = declaration;
  }

  std::vector<std::string> named_subsections(const EntryPath &section) override
  {
    return names_[section.back()];
  }

  std::string get(const EntryPath &entry) const override
  {
    const std::string text = cleared.count(entry) > 0 ? "" : value_in(handler_, whole(entry));
    const std::vector<std::string> &choices = declarations_.at(entry).choices;
    return choices.empty() || text.empty() ? text
                                           : declared_choice(text, choices, joined(entry, "/"));
  }

  Origin origin(const EntryPath &entry) const override
  {
    return get(entry) == declarations_.at(entry).default_value ? Origin::default_value
                                                               : Origin::deck;
  }
  void clear(const EntryPath &entry) override { cleared.insert(entry); }
  std::string locate_file(const EntryPath &entry) override
  {
    return file_beside(directory_ / "deck", get(entry));
  }

  /// The entries that count as empty because another excludes them. They are listed here so that
  /// the values in the host's handler stay as they are.
  std::set<EntryPath> cleared;

private:
  EntryPath whole(const EntryPath &entry) const
  {
    EntryPath path = section_;
    path.insert(path.end(), entry.begin(), entry.end());
    return path;
  }

  dealii::ParameterHandler &handler_;
  EntryPath section_;
  Names names_;
  Path directory_;
  std::map<EntryPath, Declaration> declarations_;
};

ProblemEntries::ProblemEntries(dealii::ParameterHandler &handler, std::vector<std::string> section,
                               Names names, std::filesystem::path directory)
    : store_(std::make_shared<Store>(handler, std::move(section), std::move(names),
                                     std::move(directory)))
{
  declare_problem_entries(*store_);
}

ProblemEntries ProblemEntries::for_file(dealii::ParameterHandler &handler,
                                        const std::vector<std::string> &section,
                                        const std::filesystem::path &file)
{
  Names names;
  for (const Statement &statement : read_statements(file))
    if (const EntryPath &path = statement.path;
        !statement.value && path.size() == section.size() + 2 &&
        std::equal(section.begin(), section.end(), path.begin())) {
      std::vector<std::string> &known = names[path[section.size()]];
      if (std::find(known.begin(), known.end(), path.back()) == known.end())
        known.push_back(path.back());
    }
  return {handler, section, names, file.parent_path()};
}

Problem ProblemEntries::read() const
{
  store_->cleared.clear();
  return read_problem(*store_);
}
} // namespace perideal
