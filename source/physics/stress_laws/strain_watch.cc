#include "physics/stress_laws/strain_watch.h"

#include "base/hash.h"
#include "base/text.h"
#include "grid/field_place.h"
#include "kernels/updates.h"
#include "model/stress_laws.h"

namespace perideal
{
namespace
{
/// The laws are for small strains. At this one, a stress is off by about a tenth.
constexpr double bearable_strain = 0.1;
/// The share of the load that bonds may carry past the law. A plastic hinge is then about twice as
/// much too strong, since they also spread its flow.
constexpr double bearable_share = 0.05;

/// ¼ Σ κ e² less ¼ εᵀMε. It is 0 for a point that has lost a bond.
double unexplained_density(const Neighbourhood &neighbourhood, const Cell &cell, const double *u)
{
  const Body &body = neighbourhood.body();
  Mandel sums{};
  double squares = 0;
  bool is_damaged = false;
  neighbourhood.for_each_bond(cell, [&](const Neighbour &neighbour) {
    const Position difference = difference_between(body.points(), u, neighbour.p, neighbour.q);
    const double extension =
        body.deformation(neighbour.bond, neighbour.p, neighbour.q, difference).extension;
    add_multiple(sums, neighbour.stiffness() * extension, strain_gauge(neighbour.bond));
    squares += neighbour.stiffness() * extension * extension;
    is_damaged = is_damaged || neighbour.is_broken();
  });
  if (is_damaged)
    return 0;
  return (squares -
          contract(sums, solve_moments(body, moments_at(neighbourhood, cell).matrix, sums))) /
         4;
}
} // namespace

double StrainWatch::largest_strain(const Vector &u) const
{
  const Body &body = term_.body();
  const std::size_t n_tiles = body.points().tiles().size();
  // The strain of a point in a tear is the opening of that tear.
  std::vector<char> is_torn(body.points().n_owned_points());
  body.points().for_each_tile([&](const Tile &tile) {
    body.removed().for_each_damaged_cell(
        tile, [&](const Cell &cell, int) { is_torn[tile.place.first + tile.point_at(cell)] = 1; });
  });
  std::vector<double> largest(n_tiles + 1);
  term_.for_each_batch(u, [&](const LawTerm::Spans &spans, const Batch &batch) {
    double &own = largest[spans.tile.index];
    // No eigenvalue exceeds the norm.
    Batch::Row squares{};
    for (int c = 0; c < symmetric_size(body.dim()); ++c)
      accumulate_products(batch.count, 1, batch.strain[c].data(), batch.strain[c].data(),
                          squares.data());
    for (int i = 0; i < batch.count; ++i) {
      if (squares[i] < bearable_strain * bearable_strain || is_torn[spans.first + i] != 0)
        continue;
      const Mandel strain = Batch::at(batch.strain, i);
      Mandel opposite{};
      add_multiple(opposite, -1, strain);
      own = std::max(
          {own, largest_eigenvalue(strain, body.dim()), largest_eigenvalue(opposite, body.dim())});
    }
  });
  return body.communicator().max(*std::max_element(largest.begin(), largest.end()));
}

double StrainWatch::unexplained_energy(const Vector &u) const
{
  constexpr double size_of_sample = 1000;
  const Body &body = term_.body();
  const double *const plastic_strain = values(*term_.memory().plastic_strain());
  const double n_yielded = body.points().sum(1, [&](const Tile &tile, double *count) {
    const double *const first = plastic_strain + tile.place.first;
    *count = static_cast<double>(tile.size() - std::count(first, first + tile.size(), 0.));
  })[0];
  const double chance = size_of_sample / std::max(n_yielded, size_of_sample);
  TileSums sum(body.points(), 1);
  body.fields().sweep(u, [&](const Tile &tile) {
    std::optional<Neighbourhood> neighbourhood;
    for (std::uint32_t point = 0; point < tile.size(); ++point) {
      if (plastic_strain[tile.place.first + point] == 0 ||
          scrambled_fraction(tile.points_before + point) > chance)
        continue;
      if (!neighbourhood)
        neighbourhood.emplace(body, tile);
      *sum.of(tile) += unexplained_density(*neighbourhood, tile.cell_of(point), values(u));
    }
  });
  return point_volume(body.grid()) * sum.totals()[0] / chance;
}

double StrainWatch::unexplained_share(const Vector &u) const
{
  // The tip of a tear is narrow on any grid.
  if (can_tear(term_.body().materials().given()) && term_.body().n_broken_bonds() > 0)
    return 0;
  // The load times its travel is the plastic work, plus twice all elastic energy.
  const double dissipated = term_.dissipated_energy();
  const double unexplained = dissipated > 0 ? unexplained_energy(u) : 0;
  if (2 * unexplained <= bearable_share * dissipated)
    return 0;
  const double held = force_->strain_energy(u);
  return dissipated > held - unexplained ? 2 * unexplained / (dissipated + 2 * (held - unexplained))
                                         : 0;
}

void StrainWatch::inspect(const Vector &u, double t, Remarks &remarks)
{
  if (warnings_ > 0)
    return;
  if (const double strain = largest_strain(u); strain > bearable_strain)
    remarks.warnings.push_back(
        concat("at t = ", t, " a strain has reached ", rounded(strain, 2),
               ". Stress laws hold up to about ", bearable_strain,
               ". Beyond that they miss the thinning of a section, and resist necks too much."));
  else if (const double share = unexplained_share(u); share > bearable_share)
    remarks.warnings.push_back(
        concat("at t = ", t,
               " the plastic strain changes so much within a horizon that the body is at least ",
               rounded(100 * share, 2),
               "% too strong. Stress laws hold only for what is uniform within a horizon. Use a "
               "finer grid."));
  else
    return;
  ++warnings_;
}
} // namespace perideal
