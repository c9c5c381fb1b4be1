#pragma once

#include "base/threads.h"
#include "engine/term.h"

namespace perideal
{
/// The internal force density of a body: the sum of a list of terms. All terms work on a tile while
/// its window is in the cache. All ranks must make each call that takes a vector.
class Force
{
public:
  /// Receives the forces of a tile while they are in the cache, and may change them.
  using Sink = std::function<void(const Tile &, const TileValues<double> &)>;

  explicit Force(const Body &body);
  Force(const Force &) = delete;
  Force &operator=(const Force &) = delete;

  /// Appends a term. The order of the terms decides the rounding.
  void add(std::unique_ptr<Term> term);
  /// The term of a given type, or null.
  template <typename Kind>
  Kind *find() const
  {
    for (const auto &term : terms_)
      if (auto *const found = dynamic_cast<Kind *>(term.get()))
        return found;
    return nullptr;
  }

  const Body &body() const { return body_; }
  /// The highest degree of a term.
  Degree degree() const;
  /// The farthest that a term reaches.
  int horizons() const;
  /// The sum of the terms' bounds.
  StiffnessBound stiffness_bound(const Masses &masses) const;

  /// Evaluates the forces. `sink` runs on several threads at once, and must leave `u` alone.
  void apply(const Vector &u, Forces forces, const Sink &sink) const;
  /// Evaluates the forces into a vector other than `u`.
  void vmult(Vector &f, const Vector &u, Forces forces = Forces::linear) const;
  /// The elastic energy of the whole body. If the force is linear, a caller that knows it saves a
  /// product by taking −½ u·f. Terms of a degree below `lowest` are left out.
  double strain_energy(const Vector &u, Degree lowest = Degree::linear) const;

  /// Runs `action(tile, its window of u)` for all tiles, on all threads.
  void for_each_window(const Vector &u,
                       const std::function<void(const Tile &, const double *)> &action) const;

private:
  struct Workspace
  {
    Window f;
    AlignedArray forces;
  };

  void prepare(const Vector &u, Forces forces) const;

  const Body &body_;
  std::vector<std::unique_ptr<Term>> terms_;
  mutable Pool<Window> windows_;
  mutable Pool<Workspace> workspaces_;
};
} // namespace perideal
