#include "io/decks/deck.h"

#include "base/require.h"
#include "base/text.h"
#include "io/decks/handler_entries.h"

#include <deal.II/base/parameter_handler.h>

#include <boost/algorithm/string/replace.hpp>

namespace perideal
{
namespace
{
void add_once(std::vector<std::string> &names, const std::string &name)
{
  if (std::find(names.begin(), names.end(), name) == names.end())
    names.push_back(name);
}

[[noreturn]] void fail(const Statement &statement, const std::string &cause)
{
  throw InputError("", statement.place + ": " + joined(statement.path, "/") + ": " + cause);
}
} // namespace

Deck::Deck() : handler_(std::make_unique<dealii::ParameterHandler>()) {}

Deck::Deck(const Path &file, const std::vector<std::string> &overrides) : Deck()
{
  file_ = file;
  statements_ = read_statements(file);
  for (const std::string &text : overrides)
    statements_.push_back(read_override(text));
}

Deck::~Deck() = default;

void Deck::declare(const EntryPath &entry, const Declaration &declaration)
{
  declare_in(*handler_, entry, declaration);
  entries_[entry] = {declaration};
  for (auto name = entry.begin(); name != entry.end(); ++name)
    add_once(children_[{entry.begin(), name}], *name);
}

std::vector<std::string> Deck::named_subsections(const EntryPath &section)
{
  if (file_.empty())
    return {"NAME"};
  add_once(children_[{section.begin(), section.end() - 1}], section.back());
  sections_of_names_.insert(section);
  std::vector<std::string> &names = children_[section];
  for (const Statement &statement : statements_)
    if (statement.path.size() > section.size() + (statement.value ? 1 : 0) &&
        std::equal(section.begin(), section.end(), statement.path.begin(), same_name))
      add_once(names, statement.path[section.size()]);
  return names;
}

EntryPath Deck::resolve(const Statement &statement) const
{
  EntryPath path;
  for (const std::string &name : statement.path) {
    const bool wants_entry = statement.value && path.size() + 1 == statement.path.size();
    std::vector<std::string> candidates;
    for (const std::string &child : children_.at(path)) {
      path.push_back(child);
      if ((entries_.count(path) > 0) == wants_entry)
        candidates.push_back(child);
      path.pop_back();
    }
    if (const std::string *const found = find_name(candidates, name))
      path.push_back(*found);
    else if (candidates.empty())
      fail(statement, wants_entry ? "must stand in a subsection with a name of your choice."
                                  : "'" + path.back() +
                                        "' has no subsections. Is its 'end' missing, or is the "
                                        "deck for another program?");
    else
      fail(statement, concat("there is no ", wants_entry ? "entry '" : "section '", name,
                             "' here. ", suggestion(name, candidates)));
  }
  return path;
}

void Deck::apply()
{
  for (const Statement &statement : statements_)
    apply(statement);
}

void Deck::apply(const Statement &statement)
{
  const EntryPath path = resolve(statement);
  for (auto end = path.begin(); end != path.end(); ++end)
    places_.emplace(joined({path.begin(), end + 1}, "/"), statement.place);
  if (!statement.value)
    return;

  DeclaredEntry &entry = entries_.at(path);
  const Declaration &declaration = entry.declaration;
  if (entry.statement != nullptr && statement.origin == Origin::deck)
    fail(statement, "is set twice, first at " + entry.statement->place + ". Keep one.");
  const bool merges = entry.statement != nullptr && declaration.merge != nullptr;
  entry.statement = &statement;
  places_[joined(path, "/")] = statement.place;
  if (merges)
    return set(path, declaration.merge(get(path), *statement.value));
  if (statement.origin != Origin::deck && statement.value->empty() &&
      !declaration.default_value.empty()) {
    entry.statement = nullptr;
    return set(path, declaration.default_value);
  }
  if (declaration.choices.empty() || statement.value->empty())
    return set(path, *statement.value);
  set(path, declared_choice(*statement.value, declaration.choices,
                            statement.place + ": " + joined(statement.path, "/")));
}

void Deck::replace_default(const std::string &name, const std::string &value)
{
  const auto found = std::find_if(entries_.begin(), entries_.end(), [&](const auto &entry) {
    return joined(entry.first, "/") == name;
  });
  require(found != entries_.end(), "only a declared entry gets another default");
  const auto &[path, entry] = *found;
  if (entry.statement == nullptr || get(path).empty())
    set(path, value);
}

void Deck::set(const EntryPath &entry, const std::string &value)
{
  set_in(*handler_, entry, value);
}

std::string Deck::get(const EntryPath &entry) const
{
  return value_in(*handler_, entry);
}

EntryStore::Origin Deck::origin(const EntryPath &entry) const
{
  const Statement *const statement = entries_.at(entry).statement;
  return statement != nullptr ? statement->origin : Origin::default_value;
}

std::string Deck::locate_file(const EntryPath &entry)
{
  const Path &naming = entries_.at(entry).statement->file;
  std::string found =
      std::filesystem::absolute(file_beside(naming.empty() ? file_ : naming, get(entry)));
  set(entry, found);
  return found;
}

std::string Deck::located(const InputError &error) const
{
  if (error.entry().empty())
    return error.what();
  // An entry that the deck does not set has the place of the nearest section around it.
  for (std::string path = error.entry();; path.erase(path.rfind('/'))) {
    if (const auto found = places_.find(path); found != places_.end())
      return found->second + ": " + error.what();
    if (path.find('/') == std::string::npos)
      return file_.string() + ": " + error.what();
  }
}

std::string Deck::as_text(bool with_descriptions) const
{
  using Handler = dealii::ParameterHandler;
  std::ostringstream text;
  handler_->print_parameters(text, (with_descriptions ? Handler::PRM : Handler::ShortPRM) |
                                       Handler::KeepDeclarationOrder);
  // Outside quotes, a '#' in a file's path would start a comment.
  std::string lines = text.str();
  for (const auto &entry : entries_)
    if (const std::string value = get(entry.first);
        value.find('#') != std::string::npos && value[0] != '"')
      boost::replace_all(lines, "= " + value + "\n", "= \"" + value + "\"\n");
  return lines;
}

std::map<std::string, Deck::Value> Deck::values() const
{
  std::map<std::string, Value> all;
  for (const auto &[path, entry] : entries_)
    all[joined(path, "/")] = {get(path), get(path) == entry.declaration.default_value,
                              entry.declaration.role};
  for (const EntryPath &section : sections_of_names_)
    all[joined(section, "/")] = {joined(children_.at(section), ", "), children_.at(section).empty(),
                                 EntryRole::run};
  return all;
}
} // namespace perideal
