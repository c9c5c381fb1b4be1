#include "kernels/bond_sums.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/bond_sums.cc"
#include <hwy/foreach_target.h>

#include "kernels/bond_list-inl.h"

HWY_BEFORE_NAMESPACE();
namespace perideal::HWY_NAMESPACE
{
/// A running sum of linear bond forces on `block_length` points.
template <int dim>
struct LinearSum
{
  HWY_INLINE LinearSum(const WindowLayout &layout, const Bond *bonds, const double *first)
      : family(bonds), component(layout.component), u(first), own(load_vectors<dim>(u, component)),
        sum(zero_vectors<dim>())
  {
  }

  HWY_INLINE void add(std::uint32_t index, const Weights &weights)
  {
    const Bond &bond = family[index];
    const auto other = load_vectors<dim>(u + bond.shift, component);
    for (int j = 0; j < packs; ++j) {
      Pack extension = hn::Set(tag, bond.g[0]) * (other[j][0] - own[j][0]);
      for (int a = 1; a < dim; ++a)
        extension = hn::MulAdd(hn::Set(tag, bond.g[a]), other[j][a] - own[j][a], extension);
      extension *= weights[j];
      for (int a = 0; a < dim; ++a)
        sum[j][a] = hn::MulAdd(hn::Set(tag, bond.g[a]), extension, sum[j][a]);
    }
  }

  const Bond *family;
  std::ptrdiff_t component;
  const double *u;
  PackedVectors<dim> own;
  PackedVectors<dim> sum;
};

/// The same for finite kinematics, of forces or of energies.
template <int dim, bool of_energies>
struct FiniteSum
{
  static constexpr int outputs = of_energies ? 1 : dim;

  HWY_INLINE FiniteSum(const WindowLayout &layout, const Bond *bonds, const double *first,
                       const double *first_strain)
      : family(bonds), component(layout.component), u(first), strain(first_strain),
        own(load_vectors<dim>(u, component)), sum(zero_vectors<outputs>())
  {
  }

  HWY_INLINE void add(std::uint32_t index, const Weights &weights)
  {
    const Bond &bond = family[index];
    const auto other = load_vectors<dim>(u + bond.shift, component);
    const Pack r = hn::Set(tag, bond.length);
    for (int j = 0; j < packs; ++j) {
      // |y|² − r² = Δu·(y + ξ) keeps its digits when the stretch is small.
      std::array<Pack, dim> y;
      Pack growth = hn::Zero(tag);
      for (int a = 0; a < dim; ++a) {
        const Pack difference = other[j][a] - own[j][a];
        y[a] = hn::Set(tag, bond.xi[a]) + difference;
        growth = hn::MulAdd(difference, y[a] + hn::Set(tag, bond.xi[a]), growth);
      }
      const Pack square = hn::Max(hn::MulAdd(r, r, growth), hn::Set(tag, 1e-30) * r * r);
      const Pack length = hn::Sqrt(square);
      if (strain != nullptr) {
        const Pack both = hn::LoadU(tag, strain + j * pack_length) +
                          hn::LoadU(tag, strain + j * pack_length + bond.shift);
        growth -= hn::Set(tag, bond.length / 2) * both * (length + r);
      }
      const Pack relative = growth / hn::MulAdd(r, length, square); // e/|y|
      const Pack tension = hn::Set(tag, bond.stiffness) * weights[j] * relative;
      for (int a = 0; a < outputs; ++a)
        sum[j][a] = hn::MulAdd(tension, of_energies ? relative * square : y[a], sum[j][a]);
    }
  }

  const Bond *family;
  std::ptrdiff_t component;
  const double *u;
  const double *strain;
  PackedVectors<dim> own;
  PackedVectors<outputs> sum;
};

template <int dim>
void sum_linear_in(const WindowLayout &layout, const Bond *family, const BondList &list,
                   const double *u, const Target &f)
{
  for (int lane = 0; lane < segment_length; lane += block_length) {
    LinearSum<dim> forces(layout, family, u + lane);
    add_list(forces, list, family, lane);
    deliver<dim>(forces.sum, f, lane, layout.component);
  }
}

template <int dim>
void sum_intact_in(const WindowLayout &layout, const std::vector<Bond> &family,
                   const LaneMask *intact, const Position &diagonal, const double *u,
                   const Target &f)
{
  const auto size = static_cast<std::uint32_t>(family.size());
  for (int lane = 0; lane < segment_length; lane += block_length) {
    LinearSum<dim> forces(layout, family.data(), u + lane);
    for (std::uint32_t index = 0; index < size; ++index)
      forces.add(index, load_weights(&lane_indicators[intact[index]].value[lane]));
    for (int j = 0; j < packs; ++j)
      for (int a = 0; a < dim; ++a)
        forces.sum[j][a] -= hn::Set(tag, diagonal[a]) * forces.own[j][a];
    deliver<dim>(forces.sum, f, lane, layout.component);
  }
}

template <int dim, bool of_energies>
void sum_finite_in(const WindowLayout &layout, const Bond *family, const BondList &list,
                   const double *u, const double *strain, const Target &target)
{
  using Sum = FiniteSum<dim, of_energies>;
  for (int lane = 0; lane < segment_length; lane += block_length) {
    Sum total(layout, family, u + lane, strain != nullptr ? strain + lane : nullptr);
    add_list(total, list, family, lane);
    deliver<Sum::outputs>(total.sum, target, lane, layout.component);
  }
}

void sum_linear(const WindowLayout &layout, const Bond *family, const BondList &list,
                const double *u, const Target &f)
{
  (layout.dim == 2 ? sum_linear_in<2> : sum_linear_in<3>)(layout, family, list, u, f);
}

void sum_intact(const WindowLayout &layout, const std::vector<Bond> &family, const LaneMask *intact,
                const Position &diagonal, const double *u, const Target &f)
{
  (layout.dim == 2 ? sum_intact_in<2> : sum_intact_in<3>)(layout, family, intact, diagonal, u, f);
}

void sum_finite(bool of_energies, const WindowLayout &layout, const Bond *family,
                const BondList &list, const double *u, const double *strain, const Target &target)
{
  if (of_energies)
    (layout.dim == 2 ? sum_finite_in<2, true> : sum_finite_in<3, true>)(layout, family, list, u,
                                                                        strain, target);
  else
    (layout.dim == 2 ? sum_finite_in<2, false> : sum_finite_in<3, false>)(layout, family, list, u,
                                                                          strain, target);
}
} // namespace perideal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace perideal
{
HWY_EXPORT(sum_linear);
HWY_EXPORT(sum_intact);
HWY_EXPORT(sum_finite);

void sum_bond_forces(const WindowLayout &layout, const std::vector<Bond> &family,
                     const BondList &list, const double *u, const Target &f)
{
  HWY_DYNAMIC_DISPATCH(sum_linear)(layout, family.data(), list, u, f);
}

void sum_intact_bond_forces(const WindowLayout &layout, const std::vector<Bond> &family,
                            const LaneMask *intact, const Position &diagonal, const double *u,
                            const Target &f)
{
  HWY_DYNAMIC_DISPATCH(sum_intact)(layout, family, intact, diagonal, u, f);
}

void sum_finite_bond_forces(const WindowLayout &layout, const std::vector<Bond> &family,
                            const BondList &list, const double *u, const double *strain,
                            const Target &f)
{
  HWY_DYNAMIC_DISPATCH(sum_finite)(false, layout, family.data(), list, u, strain, f);
}

void sum_finite_bond_energies(const WindowLayout &layout, const std::vector<Bond> &family,
                              const BondList &list, const double *u, const double *strain,
                              const Target &sum)
{
  HWY_DYNAMIC_DISPATCH(sum_finite)(true, layout, family.data(), list, u, strain, sum);
}
} // namespace perideal
#endif
