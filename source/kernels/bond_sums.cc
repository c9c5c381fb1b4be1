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

/// Such sums in consecutive rows.
template <int dim, std::size_t... row>
struct LinearSums
{
  HWY_INLINE void add(std::uint32_t index, const Weights &weights)
  {
    (rows[row].add(index, weights), ...);
  }

  std::array<LinearSum<dim>, sizeof...(row)> rows;
};

template <int dim, std::size_t... row>
HWY_INLINE void sum_rows(const WindowLayout &layout, const Bond *family, const BondList &list,
                         const double *u, const Target &f, std::index_sequence<row...>)
{
  for (int lane = 0; lane < segment_length; lane += block_length) {
    LinearSums<dim, row...> forces{
        {LinearSum<dim>(layout, family, u + lane + row * layout.row)...}};
    add_list(forces, list, family, lane);
    (deliver<dim>(forces.rows[row].sum, f + row * layout.row, lane, layout.component), ...);
  }
}

template <int dim>
void sum_linear_in(const WindowLayout &layout, const Bond *family, const BondList &list,
                   const double *u, const Target &f, int n_rows)
{
  for_each_group<packs == 1 ? 3 : 1>(layout, n_rows, [&](auto rows, std::ptrdiff_t shift) HWY_ATTR {
    sum_rows<dim>(layout, family, list, u + shift, f + shift, std::make_index_sequence<rows>());
  });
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

void sum_linear(const WindowLayout &layout, const Bond *family, const BondList &list,
                const double *u, const Target &f, int rows)
{
  (layout.dim == 2 ? sum_linear_in<2> : sum_linear_in<3>)(layout, family, list, u, f, rows);
}

void sum_intact(const WindowLayout &layout, const std::vector<Bond> &family, const LaneMask *intact,
                const Position &diagonal, const double *u, const Target &f)
{
  (layout.dim == 2 ? sum_intact_in<2> : sum_intact_in<3>)(layout, family, intact, diagonal, u, f);
}
} // namespace perideal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace perideal
{
HWY_EXPORT(sum_linear);
HWY_EXPORT(sum_intact);

void sum_bond_forces(const WindowLayout &layout, const std::vector<Bond> &family,
                     const BondList &list, const double *u, const Target &f, int rows)
{
  HWY_DYNAMIC_DISPATCH(sum_linear)(layout, family.data(), list, u, f, rows);
}

void sum_intact_bond_forces(const WindowLayout &layout, const std::vector<Bond> &family,
                            const LaneMask *intact, const Position &diagonal, const double *u,
                            const Target &f)
{
  HWY_DYNAMIC_DISPATCH(sum_intact)(layout, family, intact, diagonal, u, f);
}
} // namespace perideal
#endif
