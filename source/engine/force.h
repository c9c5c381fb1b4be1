#pragma once

#include "base/threads.h"
#include "model/body.h"
#include "model/mandel.h"

namespace perideal
{
/// Which forces an operator gives. They differ only under finite kinematics or thermal strain.
enum class Forces
{
  /// A u
  linear,
  /// Those of the whole model.
  whole
};

/// Gives the strain of each point of a tile, less the thermal one, from its window of
/// displacements.
using StrainFit = std::function<std::vector<Mandel>(const Tile &, const double *)>;

/// A map from displacements to force densities that is evaluated tile by tile.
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
  void apply(const Vector &u, Forces forces, const Sink &sink) const;

  /// Into another vector.
  void vmult(Vector &f, const Vector &u, Forces forces = Forces::linear) const;

  /// Runs `action(tile, its window of χu)` for all tiles, on all threads.
  void for_each_window(const Vector &u,
                       const std::function<void(const Tile &, const double *)> &action) const;

  /// Of the whole model. This and the next go bond by bond, unless an operator knows better.
  virtual double strain_energy(const Vector &u) const;
  virtual StrainFit strain_fit() const;

protected:
  /// A pass over the whole body that must precede the forces.
  virtual void prepare(const Vector &, Forces) const {}

  /// Sets the window `f` on the points of a tile.
  virtual void apply_to_window(const Tile &tile, const double *u, Forces forces,
                               double *f) const = 0;

private:
  struct Workspace
  {
    Window f;
    AlignedArray forces;
  };

  const Body &body_;
  mutable Pool<Window> windows_;
  mutable Pool<Workspace> workspaces_;
};
} // namespace perideal
