#include "physics/fracture/screening/stretch_bounds.h"

namespace perideal
{
namespace
{
float rounded_up(double value)
{
  return static_cast<float>(value + 0x1p-23 * std::abs(value));
}
} // namespace

StretchBounds::StretchBounds(const BondPairs &pairs, std::size_t n_blocks, double stretch)
    : shells_(pairs.shells), rates_(pairs.pairs.size() + most_floats_in_pack),
      of_shells_(n_blocks * shells_.size(), {stretch}), of_pairs_(n_blocks)
{
  std::transform(pairs.pairs.begin(), pairs.pairs.end(), rates_.begin(),
                 [](const MemberPair &pair) { return rounded_up(1 / norm(pair.offset)); });
}

void StretchBounds::tighten(std::size_t block, int shell)
{
  const auto [begin, end, shortest] = shells_[shell];
  OfShell &bound = of(block, shell);
  bound = {raise_by_travel(end - begin, rounded_up(bound.travel), &rates_[begin],
                           rounded_up(bound.stretch), &of_pairs_[block][begin])};
}

unsigned StretchBounds::shells_reaching(std::size_t block, double stretch)
{
  unsigned reaching = 0;
  for (int shell = 0; shell < static_cast<int>(shells_.size()); ++shell) {
    const OfShell &bound = of(block, shell);
    if (!(bound.stretch < stretch) && bound.travel > 0 && !of_pairs_[block].empty())
      tighten(block, shell);
    if (!(bound.stretch < stretch))
      reaching |= 1U << shell;
  }
  return reaching;
}

void StretchBounds::raise(std::size_t block, double spread)
{
  for (int shell = 0; shell < static_cast<int>(shells_.size()); ++shell) {
    OfShell &bound = of(block, shell);
    bound.travel += spread;
    bound.stretch +=
        spread / shells_[shell].shortest + 1e-15 * std::abs(bound.stretch); // rounds upwards
  }
}

void StretchBounds::list_pairs(std::size_t block, unsigned shells, double stretch,
                               std::vector<std::uint32_t> &pairs) const
{
  const float *const bounds = of_pairs_[block].empty() ? nullptr : of_pairs_[block].data();
  pairs.resize(rates_.size());
  std::uint32_t *next = pairs.data();
  for_each_bit(shells, [&](int shell) {
    for (std::uint32_t pair = shells_[shell].begin, end = shells_[shell].end; pair < end; ++pair) {
      *next = pair;
      next += bounds != nullptr && bounds[pair] < stretch ? 0 : 1;
    }
  });
  pairs.resize(next - pairs.data());
}

void StretchBounds::lower(std::size_t block, int shell, double stretch)
{
  double &bound = of(block, shell).stretch;
  bound = std::min(stretch, bound);
}

void StretchBounds::renew(std::size_t block, unsigned shells,
                          const std::vector<std::uint32_t> &pairs,
                          const std::vector<double> &stretches)
{
  std::vector<float> &bounds = of_pairs_[block];
  bounds.resize(rates_.size(), INFINITY);
  for (std::size_t i = 0; i < pairs.size(); ++i)
    bounds[pairs[i]] = rounded_up(stretches[i]);
  for_each_bit(shells, [&](int shell) {
    of(block, shell).travel = 0;
    tighten(block, shell);
  });
}
} // namespace perideal
