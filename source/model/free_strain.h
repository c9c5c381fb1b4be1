#pragma once

#include <cstdint>
#include <vector>

namespace perideal
{
/// The isotropic strain that each known point takes without stress, such as that of a temperature.
/// A bond's free length grows by the mean of its two ends' values. Points are given by their place
/// in a scalar field. Until a feature allocates it, it is zero and takes no memory.
class FreeStrain
{
public:
  /// It holds one value more than there are points, so that it exists on a rank without points too.
  void allocate(std::size_t n_points) { values_.resize(n_points + 1); }
  bool exists() const { return !values_.empty(); }

  double at(std::size_t point) const { return exists() ? values_[point] : 0; }
  double of_bond(std::size_t p, std::size_t q) const { return (at(p) + at(q)) / 2; }
  /// The values as a scalar field, or null if there are none.
  const double *field() const { return exists() ? values_.data() : nullptr; }

  /// Gives the values for writing, and counts that as a change.
  double *change()
  {
    ++revision_;
    return values_.data();
  }
  /// The number of changes so far.
  std::int64_t revision() const { return revision_; }

private:
  std::vector<double> values_;
  std::int64_t revision_ = 0;
};
} // namespace perideal
