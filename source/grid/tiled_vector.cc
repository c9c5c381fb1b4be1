#include "grid/tiled_vector.h"

#include "kernels/updates.h"

#include <numeric>

namespace perideal
{
TiledVector::TiledVector(const Fields &fields, int components)
    : TiledVector(fields, components, fields.make(components))
{
}

TiledVector::TiledVector(const Fields &fields, int components, Field field)
    : fields_(&fields), components_(components), field_(std::move(field)), values_(values(*field_))
{
}

template <typename Action>
void TiledVector::for_each_part(const Action &action) const
{
  // Updates and sums alternate, so each finds the last tiles of the other in the cache.
  points().for_each_tile(
      [&](const Tile &tile) {
        for (int c = 0; c < components_; ++c)
          action(tile.offset(components_, c), tile.size());
      },
      Order::backward);
}

template <typename Term>
double TiledVector::sum_parts(const Term &term) const
{
  return points().sum(1, [&](const Tile &tile, double *sum) {
    for (int c = 0; c < components_; ++c)
      *sum += term(tile.offset(components_, c), tile.size());
  })[0];
}

TiledVector &TiledVector::operator=(const TiledVector &other)
{
  if (!other.field_)
    return *this = TiledVector();
  if (this != &other) {
    reinit(other, true);
    equ(1, other);
  }
  return *this;
}

void TiledVector::reinit(const TiledVector &model, bool may_skip_zeroing)
{
  if (!may_skip_zeroing || !field_ || fields_ != model.fields_ || components_ != model.components_)
    *this = TiledVector(*model.fields_, model.components_);
}

std::size_t TiledVector::memory_consumption() const
{
  return field_ ? components_ * points().n_known_points() * sizeof(double) : 0;
}

TiledVector &TiledVector::operator*=(double factor)
{
  equ(factor, *this);
  return *this;
}

TiledVector &TiledVector::operator=(double value)
{
  std::fill(values_, end(), value);
  return *this;
}

TiledVector &TiledVector::operator+=(const TiledVector &other)
{
  add(1, other);
  return *this;
}

TiledVector &TiledVector::operator-=(const TiledVector &other)
{
  add(-1, other);
  return *this;
}

void TiledVector::scale(const TiledVector &factors)
{
  std::transform(values_, end(), factors.values_, values_, std::multiplies());
}

void TiledVector::add(double value)
{
  std::for_each(values_, end(), [value](double &own) { own += value; });
}

void TiledVector::add(double factor, const TiledVector &other, double second_factor,
                      const TiledVector &second)
{
  add(factor, other);
  add(second_factor, second);
}

void TiledVector::sadd(double own, double factor, const TiledVector &other)
{
  for_each_part([&](std::size_t first, std::size_t n) {
    scale_and_add(n, own, factor, other.values_ + first, values_ + first);
  });
}

void TiledVector::equ(double factor, const TiledVector &other)
{
  for_each_part([&](std::size_t first, std::size_t n) {
    copy_scaled(n, factor, other.values_ + first, values_ + first);
  });
}

double TiledVector::operator*(const TiledVector &other) const
{
  return sum_parts([&](std::size_t first, std::size_t n) {
    return dot_product(n, values_ + first, other.values_ + first);
  });
}

double TiledVector::add_and_dot(double factor, const TiledVector &term, const TiledVector &other)
{
  return sum_parts([&](std::size_t first, std::size_t n) {
    scale_and_add(n, 1, factor, term.values_ + first, values_ + first);
    return dot_product(n, values_ + first, other.values_ + first);
  });
}

double TiledVector::mean_value() const
{
  const double sum = sum_parts([&](std::size_t first, std::size_t n) {
    return std::accumulate(values_ + first, values_ + first + n, 0.);
  });
  return sum / static_cast<double>(size());
}

double TiledVector::l1_norm() const
{
  return sum_parts([&](std::size_t first, std::size_t n) {
    return std::accumulate(values_ + first, values_ + first + n, 0.,
                           [](double sum, double value) { return sum + std::abs(value); });
  });
}

double TiledVector::linfty_norm() const
{
  return points().communicator().max(
      std::accumulate(values_, end(), 0.,
                      [](double most, double value) { return std::max(most, std::abs(value)); }));
}

bool TiledVector::all_zero() const
{
  return !points().communicator().any(
      std::any_of(values_, end(), [](double value) { return value != 0; }));
}
} // namespace perideal
