#include "io/decks/handler_entries.h"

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

/// A pattern that describes a type in deal.II's own words, but matches any text.
///
/// deal.II's patterns would refuse `2*pi`, `CG` and empty values, and cannot know the dimension or
/// the constants. Values are checked when they are read, with messages that say how to mend them.
///
/// The machine-readable description goes into the JSON and XML exports. It must be one that
/// Patterns::pattern_factory() knows, since a serialized handler is rebuilt from it.
class LenientPattern : public dealii::Patterns::PatternBase
{
public:
  /// Describes the type of one of deal.II's patterns.
  explicit LenientPattern(const PatternBase &type)
      : descriptions_{type.description(Machine), type.description(Text), type.description(LaTeX)}
  {
  }

  /// Describes a type for which deal.II has no pattern, such as "expression in x, y, z".
  explicit LenientPattern(const std::string &form)
      : descriptions_{"[Anything (" + form + ")]", form, form}
  {
  }

  bool match(const std::string &) const override { return true; }
  std::string description(const OutputStyle style) const override
  {
    return descriptions_.at(style);
  }
  std::unique_ptr<PatternBase> clone() const override
  {
    return std::make_unique<LenientPattern>(*this);
  }

private:
  /// The description in each OutputStyle.
  std::array<std::string, 3> descriptions_;
};

LenientPattern pattern_of(const Declaration &declaration)
{
  namespace Patterns = dealii::Patterns;
  using Kind = Declaration::Kind;
  const auto position = [] { return Patterns::List(Patterns::Double(), 2, 3); };
  switch (declaration.kind) {
  case Kind::number:
    return LenientPattern(Patterns::Double());
  case Kind::whole_number:
    return LenientPattern(Patterns::Integer(static_cast<int>(
        std::max<std::int64_t>(declaration.least, Patterns::Integer::min_int_value))));
  case Kind::flag:
    return LenientPattern(Patterns::Bool());
  case Kind::choice:
    return LenientPattern(Patterns::Selection(joined(declaration.choices, "|")));
  case Kind::position:
    return LenientPattern(position());
  case Kind::positions:
    return LenientPattern(Patterns::List(position(), 0, Patterns::List::max_int_value, ";"));
  case Kind::components:
    return LenientPattern(Patterns::List(LenientPattern(declaration.form), 2, 3, ";"));
  case Kind::file:
    return LenientPattern(Patterns::FileName());
  case Kind::directory:
    return LenientPattern(Patterns::DirectoryName());
  case Kind::text:
    break;
  }
  return LenientPattern(declaration.form);
}
} // namespace

void declare_in(dealii::ParameterHandler &handler, const EntryPath &entry,
                const Declaration &declaration)
{
  // The .prm format does not print patterns, so the description lists the choices too.
  const std::string listed =
      declaration.choices.empty() ? "" : " One of: " + joined(declaration.choices, ", ") + ".";
  at_entry(handler, entry, [&](const std::string &key) {
    handler.declare_entry(key, declaration.default_value, pattern_of(declaration),
                          declaration.description + listed);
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
    throw InputError("", place + ": '" + excerpt(text) + "' is no choice. " +
                             suggestion(text, choices));
  return *choice;
}
} // namespace perideal
