#include "kernels/stencil.h"

#include "kernels/compact_stencil.h"

#include <map>

namespace perideal
{
namespace
{
bool opposite_bonds_weigh_alike(const MomentKernel &kernel, const BondWeights &weights)
{
  std::map<std::ptrdiff_t, double> differences;
  for (const auto &[index, weight] : weights) {
    const std::ptrdiff_t shift = (*kernel.family)[index].shift;
    differences[std::abs(shift)] += shift > 0 ? weight : -weight;
  }
  return std::all_of(differences.begin(), differences.end(),
                     [](const auto &pair) { return pair.second == 0; });
}

/// A bond's `in` and `out`, with its weight. A scalar side is folded into the other, and is 1.
std::pair<Position, Position> sides_of(const MomentKernel &kernel, std::uint32_t index,
                                       double weight)
{
  Position in{};
  Position out{};
  std::copy_n(kernel.in(index), kernel.inputs, in.begin());
  std::copy_n(kernel.out(index), kernel.outputs, out.begin());
  if (kernel.outputs == 1)
    return {(weight * out[0]) * in, {1, 0, 0}};
  if (kernel.inputs == 1)
    return {{1, 0, 0}, (weight * in[0]) * out};
  return {in, weight * out};
}

bool suits(const MomentKernel &kernel, int dim)
{
  return std::max(kernel.inputs, kernel.outputs) == dim &&
         (kernel.inputs == kernel.outputs
              ? !kernel.odd
              : kernel.odd && std::min(kernel.inputs, kernel.outputs) == 1);
}

Stencil stencil_of(const MomentKernel &kernel, const BondWeights &weights, const Position &diagonal)
{
  Stencil stencil{kernel.inputs, kernel.outputs, opposite_bonds_weigh_alike(kernel, weights)};
  double in_scale = 0;
  double out_scale = 0;
  for (const auto &[index, weight] : weights) {
    const auto [in, out] = sides_of(kernel, index, weight);
    in_scale = std::max(in_scale, norm(in));
    out_scale = std::max(out_scale, norm(out));
  }
  in_scale = scale_of(in_scale);
  out_scale = scale_of(out_scale);
  stencil.scale = in_scale * out_scale;
  for (int a = 0; a < 3; ++a)
    stencil.centres[a][a] = {-diagonal[a], -diagonal[a]};
  for (const auto &[index, weight] : weights) {
    const Bond &bond = (*kernel.family)[index];
    const auto [in, out] = sides_of(kernel, index, weight);
    Stencil::Entry entry{bond.shift, {}, {}};
    for (int a = 0; a < 3; ++a) {
      entry.in[a] = Coefficient(in[a] / in_scale);
      entry.out[a] = Coefficient(out[a] / out_scale);
    }
    for (int a = 0; a < 3; ++a)
      for (int b = 0; b < 3; ++b) {
        stencil.centres[a][b].exact -= stencil.scale * entry.out[a].exact * entry.in[b].exact;
        stencil.centres[a][b].rounded -= stencil.scale * entry.out[a].rounded * entry.in[b].rounded;
      }
    if (!stencil.is_paired || bond.shift > 0)
      stencil.entries[axes_of(bond)].push_back(entry);
  }
  return stencil;
}
} // namespace

int axes_of(const Bond &bond)
{
  return (bond.offset[0] != 0 ? 1 : 0) + (bond.offset[1] != 0 ? 2 : 0) +
         (bond.offset[2] != 0 ? 4 : 0);
}

Convolution vector_stencil(const WindowLayout &layout, const MomentKernel &kernel,
                           const BondWeights &weights, const Position &diagonal)
{
  if (!suits(kernel, layout.dim))
    return nullptr;
  const auto compact = CompactStencil::make(layout, kernel, weights, diagonal);
  return [layout, compact, direct = stencil_of(kernel, weights, diagonal)](
             const Cell &shape, const Operand &x, const Target &y) {
    // The compact form also works on a margin at both ends of a row.
    if (compact && shape[0] > 2 * segment_length)
      compact->apply(layout, shape, x, y);
    else
      direct.apply(layout, shape, x, y);
  };
}
} // namespace perideal
