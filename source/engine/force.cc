#include "engine/force.h"

#include "base/require.h"
#include "summation/window_algebra.h"

namespace perideal
{
Force::Force(const Body &body)
    : body_(body),
      windows_([&body] { return std::make_unique<Window>(body.layout(), body.dim()); }),
      workspaces_([&layout = body.layout()] {
        return std::make_unique<Workspace>(
            Workspace{Window(layout, layout.dim), AlignedArray(layout.dim * volume(layout.shape))});
      })
{
}

void Force::add(std::unique_ptr<Term> term)
{
  require(terms_.empty() || !term->overwrites(), "only the first term overwrites the forces");
  terms_.push_back(std::move(term));
}

Degree Force::degree() const
{
  Degree highest = Degree::linear;
  for (const auto &term : terms_)
    highest = std::max(highest, term->degree());
  return highest;
}

int Force::horizons() const
{
  int farthest = 1;
  for (const auto &term : terms_)
    farthest = std::max(farthest, term->horizons());
  return farthest;
}

StiffnessBound Force::stiffness_bound(const Masses &masses) const
{
  StiffnessBound sum;
  for (const auto &term : terms_) {
    const StiffnessBound bound = term->stiffness_bound(masses);
    sum = {sum.squared_frequency + bound.squared_frequency, sum.is_certain && bound.is_certain,
           sum.growth + bound.growth, sum.exceeds_interior_rows || bound.exceeds_interior_rows};
  }
  return sum;
}

void Force::for_each_window(const Vector &u,
                            const std::function<void(const Tile &, const double *)> &action) const
{
  body_.fields().sweep(u, [&](const Tile &tile) {
    const auto window = windows_.borrow();
    body_.points().gather(tile, values(u), body_.dim(), 0, window->origin());
    action(tile, window->origin());
  });
}

void Force::prepare(const Vector &u, Forces forces) const
{
  require(!terms_.empty(), "a force has a term");
  require(body_.fields().fits(u, body_.dim()), "a displacement has room for its halo");
  for (const auto &term : terms_)
    term->prepare(*this, u, forces);
}

void Force::apply(const Vector &u, Forces forces, const Sink &sink) const
{
  prepare(u, forces);
  for_each_window(u, [&](const Tile &tile, const double *window) {
    const auto work = workspaces_.borrow();
    double *const f = work->f.origin();
    if (!terms_.front()->overwrites())
      clear_window(body_.layout(), tile, body_.dim(), f);
    for (const auto &term : terms_)
      term->apply(tile, window, forces, f);
    body_.points().compact(tile, f, body_.dim(), work->forces.data(), tile.size());
    sink(tile, {work->forces.data(), tile.size()});
  });
}

void Force::vmult(Vector &f, const Vector &u, Forces forces) const
{
  require(&f != &u, "the forces do not overwrite the displacement");
  apply(u, forces, [&](const Tile &tile, const TileValues<double> &force) {
    for (int a = 0; a < body_.dim(); ++a)
      std::copy_n(force[a], tile.size(), values(f) + tile.offset(body_.dim(), a));
  });
}

double Force::strain_energy(const Vector &u, Degree lowest) const
{
  prepare(u, Forces::whole);
  TileSums energy(body_.points(), 1);
  for_each_window(u, [&](const Tile &tile, const double *window) {
    for (const auto &term : terms_)
      if (term->degree() >= lowest)
        *energy.of(tile) += term->energy(tile, window);
  });
  return point_volume(body_.grid()) * energy.totals()[0];
}
} // namespace perideal
