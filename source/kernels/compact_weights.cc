#include "kernels/compact_stencil.h"

#include <map>
#include <optional>

namespace perideal
{
namespace
{
/// Numbers that differ by less than this share differ only by rounding.
constexpr double rounding = 1e-14;

bool agree(double a, double b)
{
  return std::abs(a - b) <= rounding * std::abs(a);
}

/// The c for which the coefficients of one side of a kernel are c times a bond's offset, or the
/// coefficient itself if there is just one.
std::optional<double> multiple_of(const Cell &offset, const double *coefficients, int count)
{
  if (count == 1)
    return coefficients[0];
  const Position vector{coefficients[0], coefficients[1], coefficients[2]};
  const double multiple = dot(vector, 1. * offset) / dot(offset, offset);
  if (norm(vector - multiple * offset) > rounding * norm(vector))
    return std::nullopt;
  return multiple;
}

/// The weight w of each offset, if the kernel has such weights, and they are even in x and y.
std::optional<std::map<Cell, double>> weights_by_offset(const MomentKernel &kernel,
                                                        const BondWeights &weights)
{
  std::map<Cell, double> all;
  for (const auto &[index, weight] : weights) {
    const Cell &offset = (*kernel.family)[index].offset;
    const std::optional<double> in = multiple_of(offset, kernel.in(index), kernel.inputs);
    const std::optional<double> out = multiple_of(offset, kernel.out(index), kernel.outputs);
    if (!in || !out || norm(offset) > CompactStencil::reach)
      return std::nullopt;
    all[offset] = weight * *in * *out;
  }
  for (const auto &[offset, weight] : all)
    for (const Cell &image :
         {Cell{-offset[0], offset[1], offset[2]}, Cell{offset[0], -offset[1], offset[2]}})
      if (const auto found = all.find(image); found == all.end() || !agree(weight, found->second))
        return std::nullopt;
  return all;
}

bool agree(const CompactStencil::Plane &a, const CompactStencil::Plane &b)
{
  return std::equal(a.begin(), a.end(), b.begin(), [](const auto &row, const auto &other) {
    return std::equal(row.begin(), row.end(), other.begin(),
                      [](Coefficient x, Coefficient y) { return agree(x.exact, y.exact); });
  });
}
} // namespace

std::shared_ptr<const CompactStencil> CompactStencil::make(const WindowLayout &layout,
                                                           const MomentKernel &kernel,
                                                           const BondWeights &weights,
                                                           const Position &diagonal)
{
  // The code reads all rows within its reach, so the window must have them.
  if (layout.reach != Cell{reach, reach, reach})
    return nullptr;
  const auto by_offset = weights_by_offset(kernel, weights);
  if (!by_offset)
    return nullptr;

  CompactStencil data{};
  data.form = kernel.inputs == 1    ? Form::gradient
              : kernel.outputs == 1 ? Form::divergence
                                    : Form::force;
  double largest = 0;
  for (const auto &entry : *by_offset)
    largest = std::max(largest, std::abs(entry.second));
  data.scale = scale_of(largest);
  const auto stored = [&](const Cell &offset) -> Coefficient & {
    return data.planes[reach + offset[2]][std::abs(offset[1])][std::abs(offset[0])];
  };
  for (const auto &[offset, weight] : *by_offset) {
    stored(offset) = Coefficient(weight / data.scale);
    data.is_used[reach + offset[2]] = true;
  }
  data.is_mirrored = std::equal(data.planes.begin(), data.planes.end(), data.planes.rbegin(),
                                [](const Plane &a, const Plane &b) { return agree(a, b); });
  if (data.is_mirrored)
    std::copy_n(data.planes.rbegin(), reach, data.planes.begin());
  for (int a = 0; a < 3; ++a) {
    data.centres[a] = {-diagonal[a], -diagonal[a]};
    for (const auto &entry : *by_offset) {
      const double square = data.scale * entry.first[a] * entry.first[a];
      data.centres[a].exact -= square * stored(entry.first).exact;
      data.centres[a].rounded -= square * stored(entry.first).rounded;
    }
  }
  return std::make_shared<CompactStencil>(data);
}
} // namespace perideal
