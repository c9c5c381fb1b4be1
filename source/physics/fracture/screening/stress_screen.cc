#include "physics/fracture/screening/stress_screen.h"

namespace perideal
{
namespace
{
/// Whether two points have the same moments, but for the rounding of a transform.
bool same_moments(const TileMoments::Moments &a, const TileMoments::Moments &b, double spacing)
{
  const auto within = [](double tolerance) {
    return [tolerance](double x, double y) { return std::abs(x - y) <= tolerance; };
  };
  const double noise = 1e-12 * (a.matrix[0] + a.matrix[symmetric_index(2, 2)]);
  bool same = std::equal(a.matrix.begin(), a.matrix.end(), b.matrix.begin(), within(noise));
  for (int axis = 0; axis < 3 && same; ++axis)
    same = std::equal(a.own[axis].begin(), a.own[axis].end(), b.own[axis].begin(),
                      within(noise / spacing));
  return same;
}
} // namespace

StressScreen::StressScreen(const Summation &summation)
    : summation_(summation), body_(summation.body()), extensions_(prepare_extension_sum(summation)),
      tiles_(body_.points().tiles().size()), windows_([this] {
        return std::make_unique<Window>(body_.layout(), symmetric_size(body_.dim()));
      })
{
  if (body_.has_finite_kinematics())
    finite_.emplace(summation);
  const TileMoments sums(summation);
  body_.points().for_each_tile([&](const Tile &tile) {
    std::vector<StrainFit> &gauges = tiles_[tile.index].gauges;
    std::vector<std::uint32_t> &ends = tiles_[tile.index].ends;
    TileMoments::Moments last{};
    int last_material = -1;
    sums.for_each_point(
        tile, [&](const Cell &, std::uint32_t point, const TileMoments::Moments &moments) {
          const int material = body_.materials().at(tile.place.first + point);
          if (std::exchange(last_material, material) != material ||
              !same_moments(last, moments, body_.grid().spacing)) {
            gauges.push_back(gauge_of(last = moments, material));
            ends.push_back(0);
          }
          ends.back() = point + 1;
        });
    gauges.shrink_to_fit();
  });
}

StrainFit StressScreen::gauge_of(const TileMoments::Moments &moments, int material) const
{
  const MandelMatrix interior = interior_moments(body_);
  StrainFit gauge(body_, moments.matrix, moments.own);
  gauge.compose([&](const Mandel &strain) { return stress_of(body_, interior, material, strain); });
  return gauge;
}

void StressScreen::sum_extensions(const Tile &tile, const double *u, double *sums) const
{
  if (finite_)
    finite_->apply({FiniteSummand::moments, u}, tile, sums);
  else
    summation_.apply(*extensions_, tile, u, sums);
}

std::vector<double> StressScreen::overloads(const Tile &tile, const double *u,
                                            const double *strengths, double floor) const
{
  const WindowLayout &layout = body_.layout();
  const int dim = layout.dim;
  const auto sums = windows_.borrow();
  sum_extensions(tile, u, sums->origin());

  const TileGauges &own = tiles_[tile.index];
  std::size_t which = 0;
  std::vector<double> all(tile.size());
  tile.for_each_point([&](const Cell &cell, std::uint32_t point) {
    which += own.ends[which] == point ? 1 : 0;
    const std::ptrdiff_t shift = tile.shift_of(layout, cell);
    const Mandel stress = own.gauges[which](mandel_at(layout, sums->origin() + shift),
                                            finite_ ? Position{} : vector_at(layout, u + shift),
                                            body_.free_strain().at(tile.place.first + point));
    // No eigenvalue exceeds the norm.
    const double size = std::sqrt(contract(stress, stress));
    all[point] = (size < floor * strengths[point] ? size : largest_eigenvalue(stress, dim)) /
                 strengths[point];
  });
  return all;
}
} // namespace perideal
