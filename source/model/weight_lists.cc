#include "model/weight_lists.h"

namespace perideal
{
void WeightLists::add(const Tile &tile, const std::function<bool(std::size_t, Dense &)> &weigh)
{
  TileLists made{std::vector<const List *>(tile.n_segments(), &none_)};
  Dense weights(family_size_);
  Dense last(family_size_);
  const List *last_list = &none_;
  const auto same = [](const LaneValues &a, const LaneValues &b) { return a.value == b.value; };
  for (std::size_t segment = 0; segment < tile.n_segments(); ++segment) {
    if (tile.lanes(segment) == 0 || !weigh(segment, weights))
      continue;
    if (!std::equal(weights.begin(), weights.end(), last.begin(), same)) {
      last_list = share(weights);
      std::swap(weights, last);
    }
    made.lists[segment] = last_list;
    made.n_entries += last_list->size();
    std::fill(weights.begin(), weights.end(), LaneValues{});
  }
  if (made.n_entries > 0)
    tiles_[tile.index] = std::move(made);
}

const WeightLists::List *WeightLists::share(const Dense &weights)
{
  const std::lock_guard lock(mutex_);
  List list;
  for (std::uint32_t bond = 0; bond < weights.size(); ++bond)
    if (weights[bond].value != LaneValues{}.value) {
      const auto [place, is_new] =
          pattern_numbers_.try_emplace(weights[bond].value, patterns_.size());
      if (is_new)
        patterns_.push_back(weights[bond]);
      list.push_back({bond, place->second});
    }
  list.shrink_to_fit();
  return &*lists_.insert(std::move(list)).first;
}

double WeightLists::weight(const Tile &tile, const Cell &cell, std::uint32_t bond) const
{
  const List &list = of(tile, tile.segment_of(cell));
  const auto found = std::lower_bound(list.begin(), list.end(), WeightedBonds{bond, 0});
  return found != list.end() && found->bond == bond
             ? patterns_[found->pattern].value[tile.lane_of(cell)]
             : 0;
}

std::size_t WeightLists::n_distinct(const Tile &tile) const
{
  const std::vector<const List *> &lists = tiles_[tile.index].lists;
  return std::set<const List *>(lists.begin(), lists.end()).size();
}

double WeightLists::bytes() const
{
  std::size_t sum = patterns_.size() * sizeof(LaneValues);
  for (const List &list : lists_)
    sum += list.size() * sizeof(WeightedBonds);
  return static_cast<double>(sum);
}
} // namespace perideal
