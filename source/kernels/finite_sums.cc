#include "kernels/finite_sums.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/finite_sums.cc"
#include <hwy/foreach_target.h>

#include "kernels/bond_list-inl.h"

HWY_BEFORE_NAMESPACE();
namespace perideal::HWY_NAMESPACE
{
/// A running sum of forces or of energies on `block_length` points.
template <int dim, bool of_energies, bool heated>
struct FiniteSum
{
  static constexpr int outputs = of_energies ? 1 : dim;

  HWY_INLINE void add(std::uint32_t index, const Weights &weights)
  {
    const Bond &bond = family[index];
    for (int j = 0; j < packs; ++j) {
      // |y|² − r² = Δu·(y + ξ) keeps its digits when the stretch is small.
      std::array<Pack, dim> y;
      Pack growth = hn::Zero(tag);
      Pack square = hn::Set(tag, 1e-200); // never 0
      for (int a = 0; a < dim; ++a) {
        const Pack difference =
            hn::LoadU(tag, u + bond.shift + a * component + j * pack_length) - own[j][a];
        y[a] = hn::Set(tag, bond.xi[a]) + difference;
        growth = hn::MulAdd(difference, y[a] + hn::Set(tag, bond.xi[a]), growth);
        square = hn::MulAdd(y[a], y[a], square);
      }
      // The root and the division set the pace, so as little as can be waits for them.
      const Pack r = hn::Set(tag, bond.length);
      const Pack length = hn::Sqrt(square);
      if constexpr (heated)
        growth -= hn::Set(tag, bond.length / 2) * (length + r) *
                  (hn::LoadU(tag, strain + j * pack_length) +
                   hn::LoadU(tag, strain + j * pack_length + bond.shift));
      const Pack tension = hn::Set(tag, bond.stiffness) * weights[j] * growth /
                           hn::MulAdd(r, length, square); // κ e/|y|
      for (int a = 0; a < outputs; ++a)
        sum[j][a] =
            hn::MulAdd(tension, of_energies ? growth * length / (length + r) : y[a], sum[j][a]);
    }
  }

  const Bond *family;
  std::ptrdiff_t component;
  const double *u;
  const double *strain;
  PackedVectors<dim> own;
  PackedVectors<outputs> sum;
};

template <int dim, bool of_energies, bool heated>
void sum_in(const WindowLayout &layout, const Bond *family, const BondList &list, const double *u,
            const double *strain, const Target &target)
{
  using Sum = FiniteSum<dim, of_energies, heated>;
  for (int lane = 0; lane < segment_length; lane += block_length) {
    Sum total{family,
              layout.component,
              u + lane,
              heated ? strain + lane : nullptr,
              load_vectors<dim>(u + lane, layout.component),
              zero_vectors<Sum::outputs>()};
    add_list(total, list, family, lane);
    deliver<Sum::outputs>(total.sum, target, lane, layout.component);
  }
}

template <int dim>
auto choose_sum(bool of_energies, bool heated)
{
  if (of_energies)
    return heated ? sum_in<dim, true, true> : sum_in<dim, true, false>;
  return heated ? sum_in<dim, false, true> : sum_in<dim, false, false>;
}

void sum_finite(bool of_energies, const WindowLayout &layout, const Bond *family,
                const BondList &list, const double *u, const double *strain, const Target &target)
{
  (layout.dim == 2 ? choose_sum<2> : choose_sum<3>)(of_energies, strain != nullptr)(
      layout, family, list, u, strain, target);
}
} // namespace perideal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace perideal
{
HWY_EXPORT(sum_finite);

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
