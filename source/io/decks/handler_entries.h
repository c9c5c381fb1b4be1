#pragma once

#include "base/section.h"

namespace dealii
{
class ParameterHandler;
}

namespace perideal
{
// These functions reach the entries of a ParameterHandler by their paths. The handler must stand
// at its top level.

/// Declares an entry with a pattern that shows its type and choices, and that refuses no text.
void declare_in(dealii::ParameterHandler &handler, const EntryPath &entry,
                const Declaration &declaration);
void set_in(dealii::ParameterHandler &handler, const EntryPath &entry, const std::string &value);
std::string value_in(const dealii::ParameterHandler &handler, const EntryPath &entry);

/// Finds `name` among `names`: spelt exactly, or else with other letter case and spacing. Returns
/// null if it is not there.
const std::string *find_name(const std::vector<std::string> &names, const std::string &name);

/// The choice that `text` names, as find_name() finds it. Throws an InputError that starts with
/// `place` if it names none.
const std::string &declared_choice(const std::string &text, const std::vector<std::string> &choices,
                                   const std::string &place);
} // namespace perideal
