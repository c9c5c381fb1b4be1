#include "kernels/finite_sums.h"

#include "kernels/complex_rows.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/finite_sums.cc"
#include <hwy/foreach_target.h>

#include "kernels/bond_list-inl.h"

HWY_BEFORE_NAMESPACE();
namespace perideal::HWY_NAMESPACE
{
/// A running sum on `block_length` points.
template <int dim, FiniteSummand summand, bool heated>
struct FiniteSum
{
  static constexpr int outputs = summand == FiniteSummand::force    ? dim
                                 : summand == FiniteSummand::energy ? 1
                                                                    : symmetric_size(dim);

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
      if constexpr (summand == FiniteSummand::force)
        for (int a = 0; a < dim; ++a)
          sum[j][a] = hn::MulAdd(tension, y[a], sum[j][a]);
      else if constexpr (summand == FiniteSummand::energy)
        sum[j][0] = hn::MulAdd(tension, growth * length / (length + r), sum[j][0]);
      else
        for (int a = 0, k = 0; a < dim; ++a)
          for (int b = 0; b <= a; ++b, ++k)
            sum[j][k] = hn::MulAdd(
                tension * length,
                hn::Set(tag, bond.xi[a] * bond.xi[b] * bond.length * bond.inverse_length_squared),
                sum[j][k]);
    }
  }

  const Bond *family;
  std::ptrdiff_t component;
  const double *u;
  const double *strain;
  PackedVectors<dim> own;
  PackedVectors<outputs> sum;
};

template <int dim, FiniteSummand summand, bool heated>
void sum_in(const WindowLayout &layout, const Bond *family, const BondList &list, const double *u,
            const double *strain, const Target &target)
{
  using Sum = FiniteSum<dim, summand, heated>;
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
auto choose_sum(FiniteSummand summand, bool heated)
{
  using Summand = FiniteSummand;
  if (summand == Summand::moments)
    return sum_in<dim, Summand::moments, false>;
  if (summand == Summand::energy)
    return heated ? sum_in<dim, Summand::energy, true> : sum_in<dim, Summand::energy, false>;
  return heated ? sum_in<dim, Summand::force, true> : sum_in<dim, Summand::force, false>;
}

void sum_finite(FiniteSummand summand, const WindowLayout &layout, const Bond *family,
                const BondList &list, const double *u, const double *strain, const Target &target)
{
  (layout.dim == 2 ? choose_sum<2> : choose_sum<3>)(summand, strain != nullptr)(
      layout, family, list, u, strain, target);
}
} // namespace perideal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace perideal
{
HWY_EXPORT(sum_finite);

void sum_finite_bonds(FiniteSummand summand, const WindowLayout &layout,
                      const std::vector<Bond> &family, const BondList &list, const double *u,
                      const double *strain, const Target &sum)
{
  HWY_DYNAMIC_DISPATCH(sum_finite)(summand, layout, family.data(), list, u, strain, sum);
}
} // namespace perideal
#endif
