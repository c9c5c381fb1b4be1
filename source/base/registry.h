#pragma once

#include "base/text.h"

#include <perideal/base/errors.h>

#include <algorithm>
#include <map>

namespace perideal
{
/// The choices for an entry of a deck, such as `Solver/Type`. Some names are built in. A host
/// program may add others, each with a function to call, before it reads a deck.
template <typename Plugin>
class Registry
{
public:
  Registry(std::string entry, std::vector<std::string> built_in)
      : entry_(std::move(entry)), names_(std::move(built_in))
  {
  }

  const std::vector<std::string> &names() const { return names_; }

  void add(const std::string &name, Plugin plugin)
  {
    if (!plugin || trimmed(name).empty() ||
        std::any_of(names_.begin(), names_.end(),
                    [&](const std::string &known) { return same_name(known, name); }))
      throw std::invalid_argument("perideal: a new choice for " + entry_ +
                                  " needs a function, and a name that is not taken. '" + name +
                                  "' will not do.");
    names_.push_back(name);
    plugins_.emplace(name, std::move(plugin));
  }

  /// Throws an InputError if a name is none of the choices.
  void check(const std::string &name) const
  {
    if (std::find(names_.begin(), names_.end(), name) == names_.end())
      throw InputError(entry_, "'" + name + "' is unknown. " + suggestion(name, names_));
  }

  /// The function that was added under a name, or null if the name is built in.
  const Plugin *plugin(const std::string &name) const
  {
    const auto found = plugins_.find(name);
    return found == plugins_.end() ? nullptr : &found->second;
  }

private:
  std::string entry_;
  std::vector<std::string> names_;
  std::map<std::string, Plugin> plugins_;
};
} // namespace perideal
