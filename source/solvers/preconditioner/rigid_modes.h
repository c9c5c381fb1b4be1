#pragma once

#include "model/mandel.h"

namespace perideal
{
/// A small rigid motion, or a force and a moment: the translations, then the rotations. There are
/// 3 in 2D and 6 in 3D, as many as a Mandel vector has entries, so they share its algebra.
using Rigid = Mandel;

constexpr int n_rigid_modes(int dim)
{
  return symmetric_size(dim);
}

/// The force and the moment about a centre, for a force that acts at the offset `arm` from it.
inline Rigid wrench(int dim, const Position &arm, const Position &force)
{
  const Position moment = cross(arm, force);
  if (dim == 2)
    return {force[0], force[1], moment[2]};
  return {force[0], force[1], force[2], moment[0], moment[1], moment[2]};
}

/// The displacement at the offset `arm` from the centre of a small rigid motion. This map is the
/// transpose of wrench().
inline Position displacement_by(int dim, const Position &arm, const Rigid &motion)
{
  if (dim == 2)
    return {motion[0] - motion[2] * arm[1], motion[1] + motion[2] * arm[0], 0};
  return Position{motion[0], motion[1], motion[2]} + cross({motion[3], motion[4], motion[5]}, arm);
}

/// The same rigid motion, written about a centre that lies `arm` further.
inline Rigid about(int dim, const Position &arm, Rigid motion)
{
  std::copy_n(displacement_by(dim, arm, motion).begin(), dim, motion.begin());
  return motion;
}

inline Rigid unit_motion(int mode)
{
  Rigid motion{};
  motion[mode] = 1;
  return motion;
}
} // namespace perideal
