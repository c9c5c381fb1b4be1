#include "library/point_numbers.h"
#include "library/solid_parts.h"

namespace perideal
{
// Points that lie farther apart than a row of K reaches can share one product, and each row then
// sees the column of just one of them. So the entries are those of the operator, whatever the
// model.
std::vector<Solid::Entry> Solid::stiffness_entries() const
{
  const Body &body = *parts_->system.body;
  const PointSet &points = body.points();
  const int dim = body.dim();
  const Cell reach = parts_->system.force->horizons() * body.layout().reach;
  const Cell period = 2 * reach + Cell{1, 1, 1};
  Box own;
  for (const Tile &tile : points.tiles())
    own = own.hull(tile.box());
  const PointNumbers numbers(points, own.grown(reach));

  const auto nearest = [&](const Cell &cell, const Cell &colour) {
    const auto along = [&](int a) {
      return cell[a] + reach[a] - (cell[a] + reach[a] + period[a] - colour[a]) % period[a];
    };
    return Cell{along(0), along(1), along(2)};
  };
  const auto for_each_point = [&](const auto &action) {
    for (const Tile &tile : points.tiles())
      tile.for_each_point(
          [&](const Cell &cell, std::uint32_t point) { action(cell, tile.place.first + point); });
  };

  const Field u = body.fields().make(dim);
  const Field f = body.fields().make(dim);
  const std::size_t n = points.n_owned_points();
  const double rounding = 1e-14 * body.family().total();
  std::vector<Entry> entries;
  for_each_cell(cells_of(grid()).intersection({{}, period}), [&](const Cell &colour) {
    for (int b = 0; b < dim; ++b) {
      std::fill_n(values(*u), dim * n, 0.);
      for_each_point([&](const Cell &cell, std::size_t p) {
        values(*u)[b * n + p] = nearest(cell, colour) == cell ? 1 : 0;
      });
      parts_->system.force->vmult(*f, *u);
      for_each_point([&](const Cell &cell, std::size_t p) {
        const Cell source = nearest(cell, colour);
        for (int a = 0; a < dim && numbers.has(source); ++a)
          if (const double value = -values(*f)[a * n + p]; std::abs(value) > rounding)
            entries.push_back({numbers.index(cell, dim, a), numbers.index(source, dim, b), value});
      });
    }
  });
  return entries;
}
} // namespace perideal
