#include "io/handler_entries.h"

#include "base/text.h"

#include <perideal/base/errors.h>

#include <deal.II/base/parameter_handler.h>

namespace perideal
{
namespace
{
/// Runs `action(key)` with the handler in the section of an entry.
template <typename Action>
void at_entry(dealii::ParameterHandler &handler, const EntryPath &entry, const Action &action)
{
  for (std::size_t i = 0; i + 1 < entry.size(); ++i)
    handler.enter_subsection(entry[i]);
  action(entry.back());
  for (std::size_t i = 0; i + 1 < entry.size(); ++i)
    handler.leave_subsection();
}
} // namespace

void declare_in(dealii::ParameterHandler &handler, const EntryPath &entry,
                const std::string &default_value, const std::string &description,
                const std::vector<std::string> &choices)
{
  at_entry(handler, entry, [&](const std::string &key) {
    const std::string listed = choices.empty() ? "" : " One of: " + joined(choices, ", ") + ".";
    handler.declare_entry(key, default_value, dealii::Patterns::Anything(), description + listed);
  });
}

void set_in(dealii::ParameterHandler &handler, const EntryPath &entry, const std::string &value)
{
  at_entry(handler, entry, [&](const std::string &key) { handler.set(key, value); });
}

std::string value_in(const dealii::ParameterHandler &handler, const EntryPath &entry)
{
  return handler.get({entry.begin(), entry.end() - 1}, entry.back());
}

const std::string *find_name(const std::vector<std::string> &names, const std::string &name)
{
  auto found = std::find(names.begin(), names.end(), name);
  if (found == names.end())
    found = std::find_if(names.begin(), names.end(),
                         [&](const std::string &known) { return same_name(known, name); });
  return found == names.end() ? nullptr : &*found;
}

const std::string &declared_choice(const std::string &text, const std::vector<std::string> &choices,
                                   const std::string &place)
{
  const std::string *const choice = find_name(choices, text);
  if (choice == nullptr)
    throw InputError("", place + ": '" + text + "' is no choice. " + suggestion(text, choices));
  return *choice;
}
} // namespace perideal
