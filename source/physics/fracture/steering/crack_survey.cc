#include "physics/fracture/steering/crack_survey.h"

namespace perideal
{
namespace
{
using Nearby = std::vector<std::pair<const CrackSample *, double>>;

/// The direction of the jump J that best explains the bonds' extensions as e = n·J.
Position direction_of_opening(const Nearby &nearby, int dim, double total_weight)
{
  // This share of the weight holds J at 0 in the directions that no bond measures.
  constexpr double regularization = 0.02;
  // The sign of a sample's opening is that of its normal. All are turned towards their main axis.
  Mandel axes{};
  for (const auto &[sample, closeness] : nearby)
    add_multiple(axes, closeness, dyad(sample->opening));
  const Position axis = main_axis(axes, dim);
  Position opening{};
  Mandel sum{};
  for (const auto &[sample, closeness] : nearby) {
    const double weight = closeness / total_weight;
    opening = opening + weight * sign_of(dot(sample->plane.normal, axis)) * sample->opening;
    add_multiple(sum, weight, sample->directions);
  }
  if (norm(opening) == 0)
    return axis;
  // Cramer's rule, without the determinant, which is positive.
  const double share = 1 / mandel_factor(0, 1);
  const Position x{sum[0] + regularization, share * sum[1], share * sum[3]};
  const Position y{x[1], sum[2] + regularization, share * sum[4]};
  const Position z{x[2], y[2], sum[5] + regularization};
  opening = unit(opening);
  return unit({dot(opening, cross(y, z)), dot(opening, cross(z, x)), dot(opening, cross(x, y))});
}

std::optional<NearbyCrack> fit_crack(const Nearby &nearby, int dim)
{
  double total = 0;
  double times = 0;
  Position places{};
  Mandel strain{};
  bool is_cohesive = true;
  for (const auto &[sample, closeness] : nearby) {
    const double weight = closeness * sample->weight;
    total += weight;
    times += weight * sample->time;
    places = places + weight * sample->plane.place;
    is_cohesive = is_cohesive && sample->strain;
    if (is_cohesive)
      add_multiple(strain, closeness, *sample->strain);
  }
  if (total == 0)
    return std::nullopt;
  const Position normal =
      is_cohesive ? principal_direction(strain, dim) : direction_of_opening(nearby, dim, total);
  return NearbyCrack{{(1 / total) * places, normal}, times / total, total};
}
} // namespace

CrackSurvey::CrackSurvey(std::vector<Position> middles, const Body &body, const BondLaws &laws,
                         const BondLedger &ledger, const Vector &u)
    : dim_(body.dim()), inverse_radius_(1 / body.model().horizon_in_spacings),
      middles_(std::move(middles))
{
  std::sort(middles_.begin(), middles_.end());
  middles_.erase(std::unique(middles_.begin(), middles_.end()), middles_.end());
  samples_ = samples_near(middles_, body.model().horizon_in_spacings, body, laws, ledger, u);
  cracks_.resize(middles_.size());
  if (samples_.empty())
    return;

  for (const CrackSample &sample : samples_)
    by_cell_.emplace_back(sample.cell, &sample);
  std::sort(by_cell_.begin(), by_cell_.end());
  for (const auto &[cell, sample] : by_cell_)
    by_bin_.emplace_back(bin_of(sample->plane.place), sample);
  std::stable_sort(by_bin_.begin(), by_bin_.end(),
                   [](const Listed &a, const Listed &b) { return a.first < b.first; });
  for (const auto &[bin, sample] : by_bin_)
    places_.push_back(sample->plane.place);
  for_each_part_of(middles_.size(), [&](std::size_t, std::size_t begin, std::size_t end) {
    Nearby nearby;
    for (std::size_t i = begin; i < end; ++i) {
      find_nearby(middles_[i], nearby);
      cracks_[i] = fit_crack(nearby, dim_);
    }
  });
}

inline double CrackSurvey::closeness(const Position &place, const Position &middle) const
{
  const Position apart = inverse_radius_ * (place - middle);
  const double left = 1 - dot(apart, apart);
  return left > geometric_tolerance ? left * left : 0;
}

void CrackSurvey::find_nearby(const Position &middle, Nearby &nearby) const
{
  nearby.clear();
  const Cell centre = bin_of(middle);
  // The bins of one row along the last axis follow each other.
  const Cell along = step_along(dim_ - 1);
  for_each_cell(Box::around(centre).grown(diagonal_step(dim_) - along), [&](const Cell &row) {
    const Cell last = row + along;
    for (auto listed =
             std::lower_bound(by_bin_.begin(), by_bin_.end(), Listed(row - along, nullptr),
                              [](const Listed &a, const Listed &b) { return a.first < b.first; });
         listed != by_bin_.end() && listed->first <= last; ++listed)
      if (const double weight = closeness(places_[listed - by_bin_.begin()], middle); weight > 0)
        nearby.emplace_back(listed->second, weight);
  });
}

const std::optional<NearbyCrack> &CrackSurvey::near(const Position &middle) const
{
  return cracks_[std::lower_bound(middles_.begin(), middles_.end(), middle) - middles_.begin()];
}

double CrackSurvey::height_of(const Cell &end, const Position &middle,
                              const CrackPlane &plane) const
{
  // Both are near a half, but clear of the heights and cosines that the lattice has exactly.
  constexpr double just_missed = 0.45;
  constexpr double clear_side = 0.55;
  constexpr double least_height = 1e-3;
  const double height = plane.height_of(1. * end);
  if (std::abs(height) >= just_missed)
    return height;
  const auto found = std::partition_point(by_cell_.begin(), by_cell_.end(),
                                          [&](const Listed &listed) { return listed.first < end; });
  if (found == by_cell_.end() || found->first != end ||
      closeness(found->second->plane.place, middle) == 0)
    return height;
  const double side = found->second->one_sidedness * dot(found->second->plane.normal, plane.normal);
  return std::abs(side) > clear_side && side * sign_of(height) <= 0
             ? std::copysign(least_height, side)
             : height;
}
} // namespace perideal
