#pragma once

#include "base/threads.h"
#include "model/body.h"

namespace perideal
{
/// A map from displacements to force densities, f = A u, that is evaluated tile by tile.
class Operator
{
public:
  /// Receives the forces of a tile while they are in the cache, and may change them.
  using Sink = std::function<void(const Tile &, const TileValues<double> &)>;

  explicit Operator(const Body &body);
  Operator(const Operator &) = delete;
  Operator &operator=(const Operator &) = delete;
  virtual ~Operator() = default;

  const Body &body() const { return body_; }

  /// `sink` runs on several threads at once, and must leave `u` alone.
  void apply(const Vector &u, const Sink &sink) const;

  /// f = A u, for two different vectors.
  void vmult(Vector &f, const Vector &u) const;

  /// Sets the window `f` on the points of a tile. The window `u` holds χu.
  virtual void apply_to_window(const Tile &tile, const double *u, double *f) const = 0;

private:
  struct Workspace
  {
    Window u;
    Window f;
    AlignedArray forces;
  };

  const Body &body_;
  mutable Pool<Workspace> workspaces_;
};
} // namespace perideal
