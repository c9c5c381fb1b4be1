#pragma once

#include "kernels/cauchy_kernel.h"
#include "model/materials.h"
#include "model/shape_sums.h"
#include "model/weight_lists.h"

namespace perideal
{
/// The factor on each bond's k from the materials and the surface correction. It is a separable
/// part, which depends only on what the two ends are, plus a deviation that is listed for some
/// bonds. Points are given by their place in a scalar field.
class BondFactors
{
public:
  BondFactors(SurfaceCorrection correction, const Shape &shape, const Materials &materials,
              double shear_modulus);

  /// v far from any surface.
  double interior() const { return interior_; }
  /// No v is greater.
  double largest_correction() const { return largest_; }

  double separable(std::size_t p, std::size_t q) const
  {
    const double factor = interior_ * materials_.stiffness(materials_.at(p), materials_.at(q));
    return volumes_ != nullptr ? 2 * factor / (volumes_[p] + volumes_[q]) : factor;
  }

  /// The same as the convolutions have it.
  double approximated(std::size_t p, std::size_t q) const
  {
    return separable(p, q) * (volumes_ != nullptr ? 1 - cauchy_->remainder(volumes_[p]) *
                                                            cauchy_->remainder(volumes_[q])
                                                  : 1);
  }

  const WeightLists &deviations() const { return deviations_; }

  /// φ, or null without the volume correction.
  const double *volumes() const { return volumes_; }
  const CauchyKernel &cauchy() const { return *cauchy_; }

private:
  void correct_by_volume(const Shape &shape);
  void list_deviations(SurfaceCorrection correction, const Shape &shape, double shear_modulus);

  const Materials &materials_;
  double interior_ = 1;
  double largest_ = 1;
  Field volume_field_;
  const double *volumes_ = nullptr;
  std::optional<CauchyKernel> cauchy_;
  WeightLists deviations_;
};
} // namespace perideal
