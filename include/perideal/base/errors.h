#pragma once

#include <stdexcept>
#include <string>
#include <utility>

namespace perideal
{
/// An error in the description of a problem. All ranks throw it together.
class InputError : public std::runtime_error
{
public:
  /// `entry` is the path of the offending entry in a deck, such as "Loads/pull/Region". It is empty
  /// if the message names the place by itself.
  InputError(std::string entry, std::string cause)
      : std::runtime_error(entry.empty() ? cause : entry + ": " + cause), entry_(std::move(entry)),
        cause_(std::move(cause))
  {
  }

  const std::string &entry() const { return entry_; }
  const std::string &cause() const { return cause_; }

private:
  std::string entry_;
  std::string cause_;
};

/// The failure of a run whose input was valid. All ranks throw it together.
class RunError : public std::runtime_error
{
public:
  using std::runtime_error::runtime_error;
};
} // namespace perideal
