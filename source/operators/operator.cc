#include "operators/operator.h"

namespace perideal
{
Operator::Operator(const Body &body)
    : body_(body), workspaces_([&layout = body.layout()] {
        return std::make_unique<Workspace>(
            Workspace{Window(layout, layout.dim), Window(layout, layout.dim),
                      AlignedArray(layout.dim * volume(layout.shape))});
      })
{
}

void Operator::apply(const Vector &u, const Sink &sink) const
{
  const PointSet &points = body_.points();
  body_.fields().sweep(u, [&](const Tile &tile) {
    const auto work = workspaces_.borrow();
    points.gather(values(u), points.dim(), points.window_of(tile), tile.box().lower, 0,
                  work->u.origin());
    apply_to_window(tile, work->u.origin(), work->f.origin());
    points.compact(tile, work->f.origin(), points.dim(), work->forces.data(), tile.size());
    sink(tile, {work->forces.data(), tile.size()});
  });
}

void Operator::vmult(Vector &f, const Vector &u) const
{
  apply(u, [&](const Tile &tile, const TileValues<double> &force) {
    for (int a = 0; a < body_.dim(); ++a)
      std::copy_n(force[a], tile.size(), values(f) + tile.offset(body_.dim(), a));
  });
}
} // namespace perideal
