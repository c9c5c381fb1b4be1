#include "kernels/bond_sums.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/bond_sums.cc"
#include <hwy/foreach_target.h>

#include "kernels/simd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace perideal::HWY_NAMESPACE
{
/// A running sum of bond forces on `block_length` points.
template <int dim>
class ForceSum
{
public:
  HWY_INLINE ForceSum(const WindowLayout &layout, const double *u, int first_lane)
      : component_(layout.component), u_(u + first_lane), first_lane_(first_lane),
        own_(load_vectors<dim>(u_, component_))
  {
    for (auto &vector : sum_)
      vector.fill(hn::Zero(tag));
  }

  HWY_INLINE void add(const Bond &bond, LaneMask lanes)
  {
    const auto other = load_vectors<dim>(u_ + bond.shift, component_);
    for (int j = 0; j < packs; ++j) {
      Pack extension = hn::Set(tag, bond.g[0]) * (other[j][0] - own_[j][0]);
      for (int a = 1; a < dim; ++a)
        extension = hn::MulAdd(hn::Set(tag, bond.g[a]), other[j][a] - own_[j][a], extension);
      extension *= load_indicator(lanes, first_lane_ + j * pack_length);
      for (int a = 0; a < dim; ++a)
        sum_[j][a] = hn::MulAdd(hn::Set(tag, bond.g[a]), extension, sum_[j][a]);
    }
  }

  HWY_INLINE void subtract_own(const Position &diagonal)
  {
    for (int j = 0; j < packs; ++j)
      for (int a = 0; a < dim; ++a)
        sum_[j][a] -= hn::Set(tag, diagonal[a]) * own_[j][a];
  }

  HWY_INLINE void store(double *f) const { store_vectors<dim>(sum_, f + first_lane_, component_); }

  HWY_INLINE void subtract_from(double *f) const
  {
    auto rest = load_vectors<dim>(f + first_lane_, component_);
    for (int j = 0; j < packs; ++j)
      for (int a = 0; a < dim; ++a)
        rest[j][a] -= sum_[j][a];
    store_vectors<dim>(rest, f + first_lane_, component_);
  }

private:
  std::ptrdiff_t component_;
  const double *u_;
  int first_lane_;
  PackedVectors<dim> own_;
  PackedVectors<dim> sum_;
};

template <int dim>
void subtract_listed(const WindowLayout &layout, const std::vector<Bond> &family,
                     const std::vector<SegmentBonds> &listed, const double *u, double *f)
{
  for (int lane = 0; lane < segment_length; lane += block_length) {
    ForceSum<dim> sum(layout, u, lane);
    for (const SegmentBonds &bonds : listed)
      sum.add(family[bonds.bond], bonds.lanes);
    sum.subtract_from(f);
  }
}

template <int dim>
void sum_unlisted(const WindowLayout &layout, const std::vector<Bond> &family,
                  const std::vector<SegmentBonds> &removed, const Position &diagonal,
                  const double *u, double *f)
{
  // The list is spread over a dense array first: walking both at once is a chain of mispredictions.
  thread_local std::vector<LaneMask> storage;
  storage.assign(family.size(), all_lanes);
  LaneMask *const intact = storage.data();
  for (const SegmentBonds &bonds : removed)
    intact[bonds.bond] = ~bonds.lanes;
  for (int lane = 0; lane < segment_length; lane += block_length) {
    ForceSum<dim> sum(layout, u, lane);
    const LaneMask *lanes = intact;
    for (const Bond &bond : family)
      sum.add(bond, *lanes++);
    sum.subtract_own(diagonal);
    sum.store(f);
  }
}

void subtract_forces(const WindowLayout &layout, const std::vector<Bond> &family,
                     const std::vector<SegmentBonds> &listed, const double *u, double *f)
{
  (layout.dim == 2 ? subtract_listed<2> : subtract_listed<3>)(layout, family, listed, u, f);
}

void sum_other_forces(const WindowLayout &layout, const std::vector<Bond> &family,
                      const std::vector<SegmentBonds> &removed, const Position &diagonal,
                      const double *u, double *f)
{
  (layout.dim == 2 ? sum_unlisted<2> : sum_unlisted<3>)(layout, family, removed, diagonal, u, f);
}
} // namespace perideal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace perideal
{
HWY_EXPORT(subtract_forces);
HWY_EXPORT(sum_other_forces);

void subtract_bond_forces(const WindowLayout &layout, const std::vector<Bond> &family,
                          const std::vector<SegmentBonds> &listed, const double *u, double *f)
{
  HWY_DYNAMIC_DISPATCH(subtract_forces)(layout, family, listed, u, f);
}

void sum_other_bond_forces(const WindowLayout &layout, const std::vector<Bond> &family,
                           const std::vector<SegmentBonds> &removed, const Position &diagonal,
                           const double *u, double *f)
{
  HWY_DYNAMIC_DISPATCH(sum_other_forces)(layout, family, removed, diagonal, u, f);
}
} // namespace perideal
#endif
