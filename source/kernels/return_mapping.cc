#include "kernels/return_mapping.h"

#include "base/lattice.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/return_mapping.cc"
#include <hwy/foreach_target.h>

#include "kernels/simd-inl.h"

// The plastic strain grows by γ times the gradient of σ̄²/2, where σ̄ is the von Mises stress at the
// end of the step. So its equivalent grows by γσ̄.
HWY_BEFORE_NAMESPACE();
namespace perideal::HWY_NAMESPACE
{
/// The rows of xx, xy, yy and zz, which plane strain needs, and then those of xz and yz.
constexpr std::array<int, 6> rows_of{0, 1, 2, 5, 3, 4};

HWY_INLINE Pack all(double value)
{
  return hn::Set(tag, value);
}

/// Takes the trace out of an elastic strain whose components are in the order of `rows_of`. Returns
/// the square of its von Mises stress.
template <int size>
HWY_INLINE Pack make_deviator(const ReturnMapping &law, std::array<Pack, size> &strain)
{
  const Pack mean = all(1. / 3) * (strain[0] + strain[2] + strain[3]);
  for (const int i : {0, 2, 3})
    strain[i] -= mean;
  Pack square = hn::Zero(tag);
  for (int i = 0; i < size; ++i)
    square = hn::MulAdd(strain[i], strain[i], square);
  return square * all(6 * law.shear_modulus * law.shear_modulus);
}

/// The plane stress of an elastic strain.
struct PlaneStress
{
  HWY_INLINE PlaneStress(const ReturnMapping &law, const std::array<Pack, 3> &strain)
      : mean(all(law.biaxial_modulus / 2) * (strain[0] + strain[2])),
        difference(all(law.shear_modulus) * (strain[0] - strain[2])),
        tangential(all(2 * law.shear_modulus) * strain[1])
  {
  }

  /// The two parts of the squared von Mises stress.
  HWY_INLINE Pack of_mean() const { return mean * mean; }
  HWY_INLINE Pack of_rest() const
  {
    return all(3) * difference * difference + all(1.5) * tangential * tangential;
  }

  /// Half the sum and half the difference of σ_xx and σ_yy, and √2 σ_xy.
  Pack mean;
  Pack difference;
  Pack tangential;
};

/// One pack of the points of a step.
class ReturnPack
{
public:
  HWY_INLINE ReturnPack(const ReturnMapping &law, const ReturnRows &rows, int first)
      : law_(law), rows_(rows), first_(first),
        yield_(hn::MulAdd(all(law.hardening_modulus), load(rows.equivalent), all(law.yield_stress)))
  {
  }

  /// The return in a solid or in plane strain.
  template <bool is_solid>
  HWY_INLINE void return_radially() const
  {
    constexpr int size = is_solid ? 6 : 4;
    std::array<Pack, size> flow;
    std::array<Pack, size> elastic;
    for (int i = 0; i < size; ++i) {
      flow[i] = is_solid || i < 3 ? load(rows_.flow, rows_of[i]) : hn::Neg(flow[0] + flow[2]);
      elastic[i] = load(rows_.strain, rows_of[i]) - flow[i];
    }
    const Pack square = make_deviator<size>(law_, elastic);
    const Pack stiffness = all(3 * law_.shear_modulus);

    Pack growth = hn::Zero(tag);
    if (const auto flows = exceeds_yield(square); !hn::AllFalse(tag, flows)) {
      const Pack trial = hn::Sqrt(square);
      const Pack share = hn::IfThenElseZero(
          flows, (trial - yield_) / (trial * (stiffness + all(law_.hardening_modulus))));
      growth = hn::IfThenElseZero(flows, share * trial);
      for (int i = 0; i < size; ++i)
        flow[i] = hn::MulAdd(stiffness * share, elastic[i], flow[i]);
    }
    if (!is_solid)
      flow[3] = hn::Neg(flow[0] + flow[2]);
    for (int i = 0; i < size; ++i) {
      if (is_solid || i < 3)
        store(flow[i], rows_.flow, rows_of[i]);
      store(all(-2 * law_.shear_modulus) * flow[i], rows_.extra_stress, rows_of[i]);
    }
    harden(growth);
  }

  /// The trial stress in plane stress.
  HWY_INLINE PlaneStress trial_in_plane() const
  {
    std::array<Pack, 3> elastic;
    for (int i = 0; i < 3; ++i)
      elastic[i] = load(rows_.strain, i) - load(rows_.flow, i);
    return {law_, elastic};
  }

  /// Takes a step of Newton's method for γ, and tells whether another is needed. The method acts on
  /// 1/σ̄, which is concave in γ and nearly linear, and so converges from below in two or three
  /// steps.
  HWY_INLINE bool improve_in_plane(Pack &gamma) const
  {
    const PlaneStress trial = trial_in_plane();
    const auto flows = exceeds_yield(trial.of_mean() + trial.of_rest());
    if (hn::AllFalse(tag, flows))
      return false;
    const Pack mean_rate = all(law_.biaxial_modulus / 2);
    const Pack rest_rate = all(3 * law_.shear_modulus);
    const Pack hardening = all(law_.hardening_modulus);
    const Pack a = hn::MulAdd(mean_rate, gamma, all(1));
    const Pack b = hn::MulAdd(rest_rate, gamma, all(1));
    const Pack first = trial.of_mean() * b * b;
    const Pack second = trial.of_rest() * a * a;
    const Pack square = first + second;
    const Pack root = hn::Sqrt(square);
    const Pack slope = hn::MulAdd(yield_, first * b * mean_rate + second * a * rest_rate,
                                  hardening * square * root);
    const Pack excess = hn::NegMulAdd(hardening, gamma, all(1)) * root - yield_ * a * b;
    const Pack step = hn::IfThenElseZero(flows, square * excess / slope);
    gamma += step;
    return !hn::AllFalse(tag, hn::Gt(rest_rate * step, all(3e-6) * b));
  }

  /// In plane stress the mean of the two normal stresses relaxes at another rate than the rest.
  HWY_INLINE void return_in_plane(Pack gamma) const
  {
    const Pack half_bulk = all(law_.biaxial_modulus / 2);
    const Pack shear = all(law_.shear_modulus);
    std::array<Pack, 3> flow;
    for (int i = 0; i < 3; ++i)
      flow[i] = load(rows_.flow, i);

    Pack growth = hn::Zero(tag);
    if (!hn::AllTrue(tag, hn::Eq(gamma, hn::Zero(tag)))) {
      const auto [mean, difference, tangential] = trial_in_plane();
      const Pack a = hn::MulAdd(half_bulk, gamma, all(1));
      const Pack b = hn::MulAdd(all(3) * shear, gamma, all(1));
      const Pack c = hn::NegMulAdd(all(law_.hardening_modulus), gamma, all(1));
      const Pack common = gamma / (a * b * c);
      const Pack along_mean = all(0.5) * common * b * c * mean;
      const Pack along_rest = all(1.5) * common * a * c;
      flow[0] += hn::MulAdd(along_rest, difference, along_mean);
      flow[2] += hn::NegMulAdd(along_rest, difference, along_mean);
      flow[1] += along_rest * tangential;
      growth = common * a * b * yield_;
    }
    const Pack extra_mean = hn::Neg(half_bulk) * (flow[0] + flow[2]);
    const Pack extra_difference = shear * (flow[2] - flow[0]);
    store(extra_mean + extra_difference, rows_.extra_stress, 0);
    store(hn::Neg(shear + shear) * flow[1], rows_.extra_stress, 1);
    store(extra_mean - extra_difference, rows_.extra_stress, 2);
    for (int i = 0; i < 3; ++i)
      store(flow[i], rows_.flow, i);
    harden(growth);
  }

private:
  HWY_INLINE Pack load(const double *values, int row = 0) const
  {
    return hn::LoadU(tag, values + row * rows_.stride + first_);
  }
  HWY_INLINE void store(Pack pack, double *values, int row = 0) const
  {
    hn::StoreU(pack, tag, values + row * rows_.stride + first_);
  }
  HWY_INLINE hn::Mask<Tag> holds_points() const { return hn::FirstN(tag, rows_.count - first_); }

  /// The margin keeps a stress that has just returned from flowing again by its rounding.
  HWY_INLINE hn::Mask<Tag> exceeds_yield(Pack squared_stress) const
  {
    return hn::And(holds_points(), hn::Gt(squared_stress, all(1 + 2e-10) * yield_ * yield_));
  }

  /// Adds to the equivalent plastic strain, and books the work.
  HWY_INLINE void harden(Pack growth) const
  {
    store(load(rows_.equivalent) + growth, rows_.equivalent);
    store(growth * hn::MulAdd(all(law_.hardening_modulus / 2), growth, yield_), rows_.work);
  }

  const ReturnMapping law_;
  const ReturnRows rows_;
  int first_;
  Pack yield_;
};

template <bool is_solid>
void return_all_radially(const ReturnMapping law, const ReturnRows rows)
{
  for (int first = 0; first < rows.count; first += pack_length)
    ReturnPack(law, rows, first).return_radially<is_solid>();
}

/// Several packs take each step of Newton's method together, so that none waits for its own root
/// and division.
void return_all_in_plane(const ReturnMapping law, const ReturnRows rows)
{
  constexpr int together = 8;
  constexpr int lanes = pack_length;
  constexpr int most_steps = 30;
  for (int start = 0; start < rows.count; start += together * lanes) {
    const int n = std::min(together, divide_up(rows.count - start, lanes));
    const auto pack = [&](int j) HWY_ATTR { return ReturnPack(law, rows, start + j * lanes); };
    auto gammas = zero_vectors<1, together>();
    bool goes_on = true;
    for (int step = 0; goes_on && step < most_steps; ++step) {
      goes_on = false;
      for (int j = 0; j < n; ++j)
        goes_on = pack(j).improve_in_plane(gammas[j][0]) || goes_on;
    }
    for (int j = 0; j < n; ++j)
      pack(j).return_in_plane(gammas[j][0]);
  }
}

void return_rows(const ReturnMapping &law, const ReturnRows &rows)
{
  using Form = ReturnMapping::Form;
  (law.form == Form::plane_stress   ? return_all_in_plane
   : law.form == Form::plane_strain ? return_all_radially<false>
                                    : return_all_radially<true>)(law, rows);
}

/// The strains have `size` components, which is 3 in plane stress.
template <int size>
double highest_square(const ReturnMapping law, int count, const double *strains,
                      std::ptrdiff_t stride)
{
  Pack highest = hn::Zero(tag);
  for (int first = 0; first < count; first += pack_length) {
    std::array<Pack, size> strain;
    for (int i = 0; i < size; ++i)
      strain[i] = hn::LoadU(tag, strains + rows_of[i] * stride + first);
    Pack square;
    if constexpr (size == 3) {
      const PlaneStress stress(law, strain);
      square = stress.of_mean() + stress.of_rest();
    } else
      square = make_deviator<size>(law, strain);
    highest = hn::Max(highest, hn::IfThenElseZero(hn::FirstN(tag, count - first), square));
  }
  return hn::GetLane(hn::MaxOfLanes(tag, highest));
}

double highest_square_of_rows(const ReturnMapping &law, int count, const double *strains,
                              std::ptrdiff_t stride)
{
  using Form = ReturnMapping::Form;
  return (law.form == Form::plane_stress   ? highest_square<3>
          : law.form == Form::plane_strain ? highest_square<4>
                                           : highest_square<6>)(law, count, strains, stride);
}
} // namespace perideal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace perideal
{
HWY_EXPORT(return_rows);
HWY_EXPORT(highest_square_of_rows);

void return_to_yield_surface(const ReturnMapping &law, const ReturnRows &rows)
{
  HWY_DYNAMIC_DISPATCH(return_rows)(law, rows);
}

double highest_elastic_stress(const ReturnMapping &law, int count, const double *strains,
                              std::ptrdiff_t stride)
{
  return std::sqrt(HWY_DYNAMIC_DISPATCH(highest_square_of_rows)(law, count, strains, stride));
}
} // namespace perideal
#endif
