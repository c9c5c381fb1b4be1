#include "model/weight_lists.h"

#include <set>

namespace perideal
{
void WeightLists::add(const Tile &tile, const std::function<bool(std::size_t, Dense &)> &weigh)
{
  TileLists made{std::vector<std::uint32_t>(tile.n_segments())};
  Dense weights(family_size_);
  Dense last(family_size_);
  std::pair<std::uint32_t, std::size_t> last_list{0, 0};
  const auto same = [](const LaneValues &a, const LaneValues &b) { return a.value == b.value; };
  for (std::size_t segment = 0; segment < tile.n_segments(); ++segment) {
    if (tile.lanes(segment) == 0 || !weigh(segment, weights))
      continue;
    if (!std::equal(weights.begin(), weights.end(), last.begin(), same)) {
      last_list = share(weights);
      std::swap(weights, last);
    }
    made.numbers[segment] = last_list.first;
    made.n_entries += last_list.second;
    std::fill(weights.begin(), weights.end(), LaneValues{});
  }
  if (made.n_entries > 0)
    tiles_[tile.index] = std::move(made);
}

std::pair<std::uint32_t, std::size_t> WeightLists::share(const Dense &weights)
{
  const std::lock_guard lock(mutex_);
  List bonds;
  for (std::uint32_t bond = 0; bond < weights.size(); ++bond)
    if (weights[bond].value != LaneValues{}.value) {
      const auto [place, is_new] =
          pattern_numbers_.try_emplace(weights[bond].value, patterns_.size());
      if (is_new)
        patterns_.push_back(weights[bond]);
      bonds.push_back({bond, place->second});
    }
  bonds.shrink_to_fit();
  const auto [place, is_new] = list_numbers_.try_emplace(std::move(bonds), size());
  if (is_new)
    lists_.push_back(&place->first);
  return {place->second, place->first.size()};
}

double WeightLists::weight(const Tile &tile, const Cell &cell, std::uint32_t bond) const
{
  const List &bonds = of(tile, tile.segment_of(cell));
  const auto found = std::lower_bound(bonds.begin(), bonds.end(), WeightedBonds{bond, 0});
  return found != bonds.end() && found->bond == bond
             ? patterns_[found->pattern].value[tile.lane_of(cell)]
             : 0;
}

std::size_t WeightLists::n_distinct(const Tile &tile) const
{
  const std::vector<std::uint32_t> &numbers = tiles_[tile.index].numbers;
  return std::set<std::uint32_t>(numbers.begin(), numbers.end()).size();
}

double WeightLists::bytes() const
{
  std::size_t sum = patterns_.size() * sizeof(LaneValues);
  for (const List *bonds : lists_)
    sum += bonds->size() * sizeof(WeightedBonds);
  return static_cast<double>(sum);
}
} // namespace perideal
