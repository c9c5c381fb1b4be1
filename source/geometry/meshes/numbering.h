#pragma once

#include <cstdint>
#include <limits>
#include <optional>
#include <unordered_map>
#include <vector>

namespace perideal
{
/// Finds the index of a node or a cell from the number that a file gives it. The numbers may have
/// gaps and any order. Those that are dense, as most are, take a plain array.
class Numbering
{
public:
  /// A number that is added again gets the later index.
  void add(std::int64_t number, std::uint32_t index)
  {
    const auto place = static_cast<std::uint64_t>(number);
    if (place > 8 * ++count_ + 1024) {
      sparse_[number] = index;
      return;
    }
    if (place >= dense_.size())
      dense_.resize(place + 1, absent);
    dense_[place] = index;
  }

  std::optional<std::uint32_t> find(std::int64_t number) const
  {
    if (const auto place = static_cast<std::uint64_t>(number);
        place < dense_.size() && dense_[place] != absent)
      return dense_[place];
    const auto found = sparse_.find(number);
    return found == sparse_.end() ? std::nullopt : std::optional(found->second);
  }

private:
  static constexpr std::uint32_t absent = std::numeric_limits<std::uint32_t>::max();

  std::vector<std::uint32_t> dense_;
  std::unordered_map<std::int64_t, std::uint32_t> sparse_;
  std::uint64_t count_ = 0;
};
} // namespace perideal
