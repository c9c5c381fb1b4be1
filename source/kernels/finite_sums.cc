#include "kernels/finite_sums.h"

#include "base/require.h"
#include "kernels/complex_rows.h"
#include "kernels/inverse_root_series.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/finite_sums.cc"
#include <hwy/foreach_target.h>

#include "kernels/bond_list-inl.h"

HWY_BEFORE_NAMESPACE();
namespace perideal::HWY_NAMESPACE
{
using Member = FiniteKernel::Member;

/// What stays the same for the segments of one call.
struct FiniteJob
{
  const Member *members;
  const BondList &list;
  std::ptrdiff_t component;
  const double *u;
  const double *strain;
  const Target &target;
};

/// The sums of one kind. The free strain has `strains` components.
template <int dim, FiniteSummand summand, int strains>
struct FiniteSums
{
  static constexpr int outputs = summand == FiniteSummand::force     ? dim
                                 : summand == FiniteSummand::moments ? symmetric_size(dim)
                                                                     : 1;

  /// The mean of n·ε·n at a bond's ends, of which `near` points to the first.
  static HWY_INLINE Pack free_stretch(const Member &bond, const double *near,
                                      std::ptrdiff_t component)
  {
    Pack sum = hn::Zero(tag);
    for (int i = 0; i < strains; ++i, near += component) {
      const Pack both = hn::LoadU(tag, near) + hn::LoadU(tag, near + bond.shift);
      sum = strains == 1 ? both : hn::MulAdd(hn::Set(tag, bond.dyad[i]), both, sum);
    }
    return hn::Set(tag, 0.5) * sum;
  }

  /// Adds one bond to a pack of sums, from z = |y|²/r² − 1 and g/z.
  static HWY_INLINE void add(const Member &bond, Pack weight, const std::array<Pack, dim> &y,
                             Pack z, Pack g_over_z, Pack free, std::array<Pack, outputs> &sum)
  {
    if constexpr (summand == FiniteSummand::force) {
      const Pack stiffness = weight * hn::Set(tag, bond.stiffness);
      Pack tension = stiffness * z * g_over_z; // κ e/|y|
      if constexpr (strains > 0)
        tension = hn::MulAdd(tension - stiffness, free, tension);
      for (int a = 0; a < dim; ++a)
        sum[a] = hn::MulAdd(tension, y[a], sum[a]);
    } else {
      const Pack one = hn::Set(tag, 1);
      const Pack modulus = weight * hn::Set(tag, bond.modulus);
      const Pack stretch = z * hn::NegMulAdd(g_over_z, one + z, one);
      if constexpr (summand == FiniteSummand::energy)
        sum[0] = hn::MulAdd(modulus * (stretch - free), stretch - free, sum[0]);
      else if constexpr (summand == FiniteSummand::dilatation)
        sum[0] = hn::MulAdd(modulus, stretch, sum[0]);
      else
        for (int i = 0; i < outputs; ++i)
          sum[i] = hn::MulAdd(modulus * stretch, hn::Set(tag, bond.dyad[i]), sum[i]);
    }
  }

  static HWY_INLINE Pack by_series(Pack z)
  {
    static constexpr auto series = inverse_root_series<8>();
    Pack sum = hn::Set(tag, series.back());
    for (std::size_t i = series.size() - 1; i-- > 0;)
      sum = hn::MulAdd(sum, z, hn::Set(tag, series[i]));
    return sum;
  }

  static HWY_INLINE Pack by_root(Pack z)
  {
    // The floor keeps the quotient finite where the ends of a bond meet.
    const Pack square = hn::Max(hn::Set(tag, 1) + z, hn::Set(tag, 1e-16));
    return hn::Set(tag, 1) / (square + hn::Sqrt(square));
  }

  /// Sums on n packs from the cell `first` on. Returns whether all z are within the range of the
  /// series. If they are not, a sum by the series delivers nothing.
  template <int n, bool uses_series>
  static HWY_NOINLINE bool on_packs(const FiniteJob &job, std::ptrdiff_t first)
  {
    const std::ptrdiff_t component = job.component;
    const double *const u = job.u + first;
    const auto own = load_vectors<dim, n>(u, component);
    auto sum = zero_vectors<outputs, n>();
    Pack farthest = hn::Zero(tag);
    const std::ptrdiff_t first_lane = n * pack_length < segment_length ? first : 0;
    for (const WeightedBonds &bonds : *job.list.weighted) {
      const Member &bond = job.members[bonds.bond];
      HWY_UNROLL(4)
      for (int j = 0; j < n; ++j) {
        const std::ptrdiff_t lane = (first_lane + j * pack_length) & (segment_length - 1);
        Pack weight = hn::Load(tag, &job.list.patterns[bonds.pattern].value[lane]);
        if (job.list.intact != nullptr)
          weight *= load_indicator(job.list.intact[bonds.bond], lane);
        // |y|² − r² = Δu·(y + ξ) keeps its digits when the stretch is small.
        std::array<Pack, dim> y;
        Pack growth = hn::Zero(tag);
        for (int a = 0; a < dim; ++a) {
          const Pack xi = hn::Set(tag, bond.xi[a]);
          const Pack difference =
              hn::LoadU(tag, u + bond.shift + a * component + j * pack_length) - own[j][a];
          y[a] = xi + difference;
          growth = hn::MulAdd(difference, y[a] + xi, growth);
        }
        const Pack z = hn::IfThenZeroElse(hn::Eq(weight, hn::Zero(tag)),
                                          growth * hn::Set(tag, bond.inverse_length_squared));
        farthest = hn::Max(farthest, hn::Abs(z));
        const Pack free = strains > 0
                              ? free_stretch(bond, job.strain + first + j * pack_length, component)
                              : hn::Zero(tag);
        add(bond, weight, y, z, uses_series ? by_series(z) : by_root(z), free, sum[j]);
      }
    }
    const bool is_gentle = hn::AllTrue(tag, hn::Le(farthest, hn::Set(tag, series_range)));
    if (is_gentle || !uses_series)
      deliver<outputs, n>(sum, job.target, first, component);
    return is_gentle;
  }

  static void on_cells(const FiniteJob &job, std::ptrdiff_t length, bool &is_gentle)
  {
    for (std::ptrdiff_t first = 0; first < length;)
      if (is_gentle && first + 2 * pack_length <= length) {
        is_gentle = on_packs<2, true>(job, first);
        first += is_gentle ? 2 * pack_length : 0;
      } else {
        if (!is_gentle || !on_packs<packs, true>(job, first))
          is_gentle = on_packs<packs, false>(job, first);
        first += block_length;
      }
  }
};

template <int dim>
auto choose_sum(const FiniteSum &sum)
{
  using Summand = FiniteSummand;
  if (sum.summand == Summand::moments)
    return FiniteSums<dim, Summand::moments, 0>::on_cells;
  if (sum.summand == Summand::dilatation)
    return FiniteSums<dim, Summand::dilatation, 0>::on_cells;
  if (sum.summand == Summand::energy)
    return sum.strain != nullptr ? FiniteSums<dim, Summand::energy, 1>::on_cells
                                 : FiniteSums<dim, Summand::energy, 0>::on_cells;
  if (sum.is_strain_a_tensor)
    return FiniteSums<dim, Summand::force, symmetric_size(dim)>::on_cells;
  return sum.strain != nullptr ? FiniteSums<dim, Summand::force, 1>::on_cells
                               : FiniteSums<dim, Summand::force, 0>::on_cells;
}

void sum_finite(const WindowLayout &layout, const Member *members, const FiniteSum &sum,
                const BondList &list, std::ptrdiff_t shift, int segments, const Target &target,
                bool &is_gentle)
{
  const double *const strain = sum.strain != nullptr ? sum.strain + shift : nullptr;
  const FiniteJob job{members, list, layout.component, sum.u + shift, strain, target};
  (layout.dim == 2 ? choose_sum<2> : choose_sum<3>)(sum)(job, segments * segment_length, is_gentle);
}
} // namespace perideal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace perideal
{
HWY_EXPORT(sum_finite);

FiniteKernel::FiniteKernel(const WindowLayout &layout, const std::vector<Bond> &family)
    : layout_(layout)
{
  for (const Bond &bond : family) {
    Member &member = members_.emplace_back(Member{bond.shift,
                                                  bond.xi,
                                                  bond.inverse_length_squared,
                                                  bond.stiffness,
                                                  bond.stiffness * bond.length * bond.length,
                                                  {}});
    for (int a = 0; a < 3; ++a)
      for (int b = 0; b <= a; ++b)
        member.dyad[symmetric_index(a, b)] =
            (a == b ? 1 : std::sqrt(2.)) * bond.xi[a] * bond.xi[b] * bond.inverse_length_squared;
  }
}

void FiniteKernel::apply(const FiniteSum &sum, const BondList &list, std::ptrdiff_t shift,
                         int segments, const Target &target, bool &is_gentle) const
{
  require(list.weighted != nullptr, "bonds with finite kinematics are listed with weights");
  HWY_DYNAMIC_DISPATCH(sum_finite)
  (layout_, members_.data(), sum, list, shift, segments, target, is_gentle);
}
} // namespace perideal
#endif
