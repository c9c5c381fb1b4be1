#pragma once

#include "physics/contact/contact_set.h"
#include "physics/contact/crack_face.h"

namespace perideal
{
/// The contact across cracks and softened bonds, while their two sides lie nearly as they did when
/// the body was whole. Each point with damaged bonds has a CrackFace. A face that has opened or
/// slid too far retires for good, and leaves its point to the Surfaces.
class CrackFaces : public ContactSet
{
public:
  /// The faces of a tile, by the numbers of their points.
  using OfTile = std::map<std::uint32_t, CrackFace>;

  CrackFaces(const Neighbourhoods &neighbourhoods, const Body &body, double friction);

  const OfTile &of(const Tile &tile) const { return tiles_[tile.index].faces; }

  /// Brings the faces up to date with the damage. Returns whether one of this rank has changed.
  bool follow_damage(const double *u, TileSums &losses);
  /// Turns each normal towards those of the faces on the other side, which takes the steps of the
  /// grid out of an inclined crack.
  void smooth_normals(const double *u, TileSums &losses);
  /// Retires the faces that can no longer serve. Returns whether any rank has done so.
  bool retire(const double *u, TileSums &losses);

  void step(const double *u, TileSums &losses) override;
  void settle(const double *u, TileSums &losses) override;
  void for_each_spring(const double *u, const Visitor &visit) override;
  double find_forces(const double *u, bool tries, std::vector<double> &energies) override;
  void push(Pushes &pushes) override;
  void add_state(StateTable &table) override;
  void resume() override;
  void clear() override;

private:
  struct TileFaces
  {
    OfTile faces;
    /// The tile's count of damaged bond ends when its faces were last read.
    std::int64_t n_damaged_ends = 0;
    std::vector<CrackFace::Thrust> thrusts;
  };

  /// Calls `action(face)` for the faces of a tile whose bonds have changed, and makes the new ones.
  void for_each_changed(const Tile &tile, const std::function<void(CrackFace &)> &action);
  /// Calls `action(tile, point, face)` for all faces that have a spring, on all threads.
  template <typename Action>
  void for_each_active(const Action &action);

  const Neighbourhoods &neighbourhoods_;
  const Body &body_;
  double friction_;
  std::vector<TileFaces> tiles_;
};
} // namespace perideal
