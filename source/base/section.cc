#include "base/section.h"

#include <perideal/base/errors.h>

namespace perideal
{
Section Section::with(EntryScope scope) const
{
  Section section = *this;
  section.scope_ = std::move(scope);
  return section;
}

Section Section::of(EntryRole role) const
{
  Section section = *this;
  section.role_ = role;
  return section;
}

Section Section::subsection(const std::string &name, const std::string &number) const
{
  Section section = *this;
  section.path_.push_back(name);
  section.numbered_path_ += number + "/";
  return section;
}

std::string Section::add(const Entry &entry) const
{
  const EntryPath path = path_to(entry.key);
  Declaration declaration = entry.declaration;
  if (declaration.role != EntryRole::free)
    declaration.role = role_;
  if (is_listing())
    list_value(entry.key, entry.value, declaration.role);
  else if (!is_reading())
    store_->declare(path, declaration);
  if (entry.is_required || !declaration.default_value.empty())
    require(entry.key);
  if (!has(entry.key))
    return entry.key;

  const bool is_file = declaration.kind == Declaration::Kind::file;
  try {
    entry.read(is_file ? store_->locate_file(path) : store_->get(path), scope_);
  } catch (const ExpressionError &error) {
    fail(entry.key, error.what());
  }
  return entry.key;
}

std::string Section::add_at_most_one_of(const std::vector<Entry> &entries) const
{
  if (!is_reading()) {
    for (const Entry &entry : entries)
      add(entry);
    return "";
  }

  const auto origin = [&](const Entry &entry) { return store_->origin(path_to(entry.key)); };
  const Entry *chosen = nullptr;
  for (const Entry &entry : entries) {
    if (!has(entry.key))
      continue;
    if (chosen != nullptr && origin(entry) == origin(*chosen))
      fail(entry.key, "cannot be given beside '" + chosen->key + "'. Keep one of the two.");
    if (chosen == nullptr || origin(entry) > origin(*chosen))
      chosen = &entry;
  }
  for (const Entry &entry : entries)
    if (&entry != chosen)
      store_->clear(path_to(entry.key));
  return chosen != nullptr ? add(*chosen) : "";
}

std::string Section::add_one_of(const std::vector<Entry> &entries) const
{
  std::string chosen = add_at_most_one_of(entries);
  if (is_reading() && chosen.empty()) {
    std::vector<std::string> keys;
    keys.reserve(entries.size());
    for (const Entry &entry : entries)
      keys.push_back(entry.key);
    fail("", "needs one of: " + joined(keys, ", ") + ".");
  }
  return chosen;
}

bool Section::has(const std::string &key) const
{
  return is_reading() && !store_->get(path_to(key)).empty();
}

void Section::require(const std::string &key) const
{
  if (is_reading() && !has(key))
    fail(key, "is missing. Add 'set " + key + " = ...'.");
}

void Section::fail(const std::string &key, const std::string &cause) const
{
  throw InputError(joined(path_to(key), "/"), cause);
}

void Section::list_value(const std::string &key, const std::string &text, EntryRole role) const
{
  values_->push_back({joined(path_to(key), "/"), numbered_path_ + key, text, role});
}

EntryPath Section::path_to(const std::string &key) const
{
  EntryPath path = path_;
  if (!key.empty())
    path.push_back(key);
  return path;
}
} // namespace perideal
