#pragma once

#include "base/section.h"

namespace dealii
{
class ParameterHandler;
}

namespace perideal
{
// The entries of a ParameterHandler that stands at its top level, by their paths.

void declare_in(dealii::ParameterHandler &handler, const EntryPath &entry,
                const std::string &default_value, const std::string &description,
                const std::vector<std::string> &choices);
void set_in(dealii::ParameterHandler &handler, const EntryPath &entry, const std::string &value);
std::string value_in(const dealii::ParameterHandler &handler, const EntryPath &entry);

/// The name that is spelt as the given one, or else nearly so. Null if there is none.
const std::string *find_name(const std::vector<std::string> &names, const std::string &name);

/// The same among choices. Throws an InputError, which starts with `place`, if there is none.
const std::string &declared_choice(const std::string &text, const std::vector<std::string> &choices,
                                   const std::string &place);
} // namespace perideal
