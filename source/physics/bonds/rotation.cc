#include "physics/bonds/rotation.h"

#include <limits>

namespace perideal
{
double largest_rotation(const Body &body, const Vector &u)
{
  const PointSet &points = body.points();
  const WindowLayout &layout = body.layout();
  // Over half a horizon: a layer that carries a traction may slip against the next, and not turn.
  const Cell margin = divide_up(layout.reach, Cell{2, 2, 2});
  std::vector<double> largest(points.tiles().size() + 1);
  Pool<Window> windows([&] { return std::make_unique<Window>(layout, layout.dim); });
  body.fields().sweep(u, [&](const Tile &tile) {
    const auto borrowed = windows.borrow();
    const Window &window = *borrowed;
    points.gather(values(u), layout.dim, tile.box().grown(margin), tile.box().lower,
                  std::numeric_limits<double>::quiet_NaN(), window.origin());
    // A rotation that matters is not confined to one point, so the first of each segment will do.
    for (std::size_t segment = 0; segment < tile.n_segments(); ++segment) {
      if (!body.removed().of(tile, segment).empty())
        continue;
      const double *const cell =
          window.origin() + tile.shift_of(layout, tile.first_cell_of(segment));
      Position curl{};
      for (int a = 0; a < layout.dim; ++a) {
        const Position ahead = vector_at(layout, cell + margin[a] * layout.shift(step_along(a)));
        curl = curl + cross((1. / std::max(1, margin[a])) * step_along(a),
                            ahead - vector_at(layout, cell));
      }
      largest[tile.index] = std::max(largest[tile.index], norm(curl)); // passes over NaN
    }
  });
  return body.communicator().max(*std::max_element(largest.begin(), largest.end())) /
         (2 * body.grid().spacing);
}

} // namespace perideal
