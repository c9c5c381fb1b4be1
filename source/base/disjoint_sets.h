#pragma once

#include <algorithm>
#include <numeric>
#include <vector>

namespace perideal
{
/// A union-find structure: the numbers below `size`, in sets that can be joined. Each set is
/// represented by its least member.
class DisjointSets
{
public:
  explicit DisjointSets(std::size_t size) : parents_(size)
  {
    std::iota(parents_.begin(), parents_.end(), 0);
  }

  std::size_t find(std::size_t member)
  {
    for (; parents_[member] != member; member = parents_[member])
      parents_[member] = parents_[parents_[member]];
    return member;
  }

  void join(std::size_t a, std::size_t b)
  {
    a = find(a);
    b = find(b);
    parents_[std::max(a, b)] = std::min(a, b);
  }

  /// Numbers the sets from 0, in the order of their least members, and returns the number of each
  /// member's set.
  std::vector<std::size_t> numbers()
  {
    std::vector<std::size_t> all(parents_.size());
    for (std::size_t member = 0, count = 0; member < all.size(); ++member)
      all[member] = find(member) == member ? count++ : all[find(member)];
    return all;
  }

private:
  std::vector<std::size_t> parents_;
};
} // namespace perideal
