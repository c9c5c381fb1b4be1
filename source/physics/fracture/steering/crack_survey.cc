#include "physics/fracture/steering/crack_survey.h"

#include "grid/field_place.h"
#include "physics/fracture/steering/tune.h"

namespace perideal
{
namespace
{
template <typename T>
void sort_and_thin(std::vector<T> &list)
{
  std::sort(list.begin(), list.end());
  list.erase(std::unique(list.begin(), list.end()), list.end());
}

/// The direction of the solution x of (A + `shift` I) x = b, for a positive semi-definite A.
Position direction_of_solution(const Mandel &a, double shift, const Position &b)
{
  const double share = 1 / mandel_factor(0, 1);
  const Position x{a[0] + shift, share * a[1], share * a[3]};
  const Position y{share * a[1], a[2] + shift, share * a[4]};
  const Position z{share * a[3], share * a[4], a[5] + shift};
  return 1 / dot(x, cross(y, z)) *
         Position{dot(b, cross(y, z)), dot(b, cross(z, x)), dot(b, cross(x, y))};
}
} // namespace

CrackSurvey::CrackSurvey(const Body &body, const BondLedger &ledger, const Vector &u,
                         std::vector<Cell> middles)
    : body_(body), ledger_(ledger), radius_(TUNE(rho, 1) * body.model().horizon_in_spacings),
      middles_(std::move(middles))
{
  sort_and_thin(middles_);
  const std::vector<Cell> bins = bins_of_middles();
  if (bins.empty())
    return;
  std::vector<std::vector<Sample>> by_tile(body.points().tiles().size());
  body.points().for_each_tile([&, all = values(u)](const Tile &tile) {
    if (!ledger.planes().of(tile).empty())
      take_samples(tile, bins, all, by_tile[tile.index]);
  });
  for (const std::vector<Sample> &samples : by_tile)
    samples_.insert(samples_.end(), samples.begin(), samples.end());
  samples_ = body.communicator().concatenate(std::move(samples_));
  add_images();

  std::sort(samples_.begin(), samples_.end(), [](const Sample &a, const Sample &b) {
    return std::tie(a.bin, a.cell) < std::tie(b.bin, b.cell);
  });
  for (std::size_t i = 0; i < samples_.size(); ++i)
    by_cell_.emplace_back(samples_[i].cell, i);
  std::sort(by_cell_.begin(), by_cell_.end());
  cracks_.resize(middles_.size());
  for_each_part_of(middles_.size(), [&](std::size_t, std::size_t begin, std::size_t end) {
    for (std::size_t i = begin; i < end; ++i)
      cracks_[i] = fit(middles_[i]);
  });
}

Cell CrackSurvey::bin_of(const Position &place) const
{
  const auto along = [&](int a) { return static_cast<int>(std::floor(place[a] / radius_)); };
  return {along(0), along(1), along(2)};
}

std::vector<Cell> CrackSurvey::bins_of_middles() const
{
  std::vector<Cell> bins;
  for (const Cell &middle : middles_)
    for (const Reflection &reflection : body_.points().mirrors().reflections())
      bins.push_back(bin_of(reflection(0.5 * middle)));
  sort_and_thin(bins);
  return body_.communicator().concatenate(std::move(bins));
}

void CrackSurvey::take_samples(const Tile &tile, const std::vector<Cell> &bins, const double *u,
                               std::vector<Sample> &samples) const
{
  const Box reached = tile.box().grown(body_.layout().reach);
  Mask is_wanted{
      Box::around(bin_of(1. * reached.lower)).hull(Box::around(bin_of(1. * reached.upper))), {}};
  for (const Cell &bin : bins)
    for_each_cell(Box::around(bin).grown(diagonal_step(body_.dim())).intersection(is_wanted.box),
                  [&](const Cell &adjacent) {
                    is_wanted.body.resize(is_wanted.box.size());
                    is_wanted.body[is_wanted.box.index(adjacent)] = 1;
                  });
  if (is_wanted.body.empty())
    return;
  for (const auto &[point, memory] : ledger_.planes().of(tile))
    if (const Cell bin = bin_of((1 / memory.weight) * memory.places);
        is_wanted.box.contains(bin) && is_wanted(bin))
      samples.push_back(sample_of(tile, point, memory, u));
}

CrackSurvey::Sample CrackSurvey::sample_of(const Tile &tile, std::uint32_t point,
                                           const CrackMemory &memory, const double *u) const
{
  const CrackPlane plane = memory.plane();
  const Cell cell = tile.cell_of(point);
  Sample sample{bin_of(plane.place),          cell, plane, std::abs(memory.side) / memory.weight,
                memory.times / memory.weight, 0,    {},    {}};
  const std::size_t p = tile.place.first + point;
  const auto add = [&](const Bond &bond, std::size_t q, double share) {
    const Position n = std::copysign(1 / bond.length, dot(bond.xi, plane.normal)) * bond.xi;
    const double weight = weight_in_crack(bond) * (TUNE(wd, 1) != 0 ? 1 - share : 1) *
                          std::pow(std::abs(dot(n, plane.normal)), TUNE(wc, 1));
    const double extension =
        body_.deformation(bond, p, q, difference_between(body_.points(), u, p, q)).extension *
        (TUNE(inel, 1) != 0 ? 1 - share : 1);
    sample.weight += weight;
    sample.opening = sample.opening + weight * extension * n;
    add_multiple(sample.directions, weight, dyad(n));
  };
  const std::vector<Bond> &family = body_.family().bonds();
  const Neighbourhood &neighbourhood = ledger_.neighbourhoods().of(tile);
  const LaneMask lane = lane_bit(tile.lane_of(cell));
  for (const SegmentBonds &bonds : body_.removed().of(tile, tile.segment_of(cell)))
    if ((newly_broken_lanes(bonds) & lane) != 0)
      add(family[bonds.bond], neighbourhood.point_at(cell + family[bonds.bond].offset), 0);
  for (auto softened = body_.softened().first_of(tile, point);
       softened != body_.softened().of(tile).end() && softened->point == point; ++softened)
    if (softened->has_softened())
      add(family[softened->bond], softened->far, softened->share);
  return sample;
}

void CrackSurvey::add_images()
{
  const std::vector<Reflection> &reflections = body_.points().mirrors().reflections();
  const Box near_grid = body_.points().extent().grown(2 * body_.layout().reach);
  const std::size_t n_originals = samples_.size();
  for (std::size_t r = 1; r < reflections.size(); ++r)
    for (std::size_t i = 0; i < n_originals; ++i) {
      const Reflection &reflection = reflections[r];
      if (!near_grid.contains(reflection(samples_[i].cell)))
        continue;
      Sample image = samples_[i];
      image.cell = reflection(image.cell);
      image.plane = {reflection(image.plane.place), reflection.turned(image.plane.normal)};
      image.bin = bin_of(image.plane.place);
      image.opening = reflection.turned(image.opening);
      for (int a = 1; a < 3; ++a)
        for (int b = 0; b < a; ++b)
          image.directions[symmetric_index(a, b)] *= reflection.sign[a] * reflection.sign[b];
      samples_.push_back(image);
    }
}

double CrackSurvey::closeness(const Sample &sample, const Cell &middle) const
{
  const Position apart = sample.plane.place - 0.5 * middle;
  const double left = std::max(0., 1 - dot(apart, apart) * (1 / (radius_ * radius_)));
  return left * left;
}

std::optional<NearbyCrack> CrackSurvey::fit(const Cell &middle) const
{
  // This share of the weight holds the opening at 0 in the directions that no bond measures.
  const double regularization = TUNE(reg, 0.02);
  thread_local std::vector<std::pair<const Sample *, double>> nearby;
  nearby.clear();
  Position reference{};
  double heaviest = 0;
  const Box bins = Box::around(bin_of(0.5 * middle)).grown(diagonal_step(body_.dim()));
  for (int x = bins.lower[0]; x < bins.upper[0]; ++x) {
    const auto is_before = [](const Sample &sample, const Cell &bin) { return sample.bin < bin; };
    auto sample = std::lower_bound(samples_.begin(), samples_.end(),
                                   Cell{x, bins.lower[1], bins.lower[2]}, is_before);
    for (; sample != samples_.end() && sample->bin[0] == x && sample->bin[1] < bins.upper[1];
         ++sample)
      if (const double weight = closeness(*sample, middle); weight > 0) {
        nearby.emplace_back(&*sample, weight);
        if (weight * sample->weight > heaviest) {
          heaviest = weight * sample->weight;
          reference = sample->plane.normal;
        }
      }
  }
  if (heaviest == 0)
    return std::nullopt;

  double total = 0;
  double near_total = 0;
  double times = 0;
  Position places{};
  Position opening{};
  Position normals{};
  Mandel directions{};
  for (auto [sample, weight] : nearby) {
    const Position apart = sample->plane.place - 0.5 * middle;
    const double close =
        sample->weight *
        std::pow(std::max(0., 1 - dot(apart, apart) /
                                      std::pow(TUNE(rx, 1) * body_.model().horizon_in_spacings, 2)),
                 2);
    near_total += close;
    times += close * sample->time;
    places = places + close * sample->plane.place;
    normals =
        normals + std::copysign(close, dot(sample->plane.normal, reference)) * sample->plane.normal;
    if (TUNE(flat, 0) != 0)
      weight = std::pow(weight, TUNE(flat, 0));
    total += weight * sample->weight;
    opening =
        opening + std::copysign(weight, dot(sample->plane.normal, reference)) * sample->opening;
    add_multiple(directions, weight, sample->directions);
  }
  if (near_total == 0)
    return std::nullopt;
  for (double &entry : directions)
    entry /= total;
  const Position jump = direction_of_solution(directions, regularization, (1 / total) * opening);
  return NearbyCrack{{(1 / near_total) * places,
                      norm(jump) > 0
                          ? unit(unit(normals) + TUNE(gain, 1) * (unit(jump) - unit(normals)))
                          : reference},
                     times / near_total,
                     norm(jump)};
}

const std::optional<NearbyCrack> &CrackSurvey::near(const Cell &middle) const
{
  return cracks_[std::lower_bound(middles_.begin(), middles_.end(), middle) - middles_.begin()];
}

double CrackSurvey::height_of(const Cell &end, const Cell &middle, const CrackPlane &plane) const
{
  const double height = plane.height_of(1. * end);
  if (std::abs(height) >= TUNE(sticky, 0.5))
    return height;
  const auto found =
      std::lower_bound(by_cell_.begin(), by_cell_.end(), std::pair(end, std::size_t{0}));
  if (found == by_cell_.end() || found->first != end)
    return height;
  const Sample &sample = samples_[found->second];
  const double side = sample.one_sidedness * dot(sample.plane.normal, plane.normal);
  return closeness(sample, middle) > 0 && std::abs(side) > 0.5 && side * height <= 0
             ? std::copysign(1e-3, side)
             : height;
}
} // namespace perideal
