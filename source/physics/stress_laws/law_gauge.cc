#include "physics/stress_laws/law_gauge.h"

namespace perideal
{
namespace
{
bool has_full_rank(const MandelMatrix &matrix, int dim)
{
  const MandelMatrix projector = pseudo_power(matrix, dim, 0);
  double rank = 0;
  for (int i = 0; i < symmetric_size(dim); ++i)
    rank += projector[symmetric_index(i, i)];
  return std::lround(rank) == symmetric_size(dim);
}

/// The map T of a LawGauge, times √w.
///
/// Let m be the unit tensor along the identity, b = C_p m and c = m·b. Twice the energy of a strain
/// ε is (b·ε)²/c + εᵀAε, with A = C_p − b bᵀ/c. Since A m = 0, the second term sees only the
/// deviator. The two terms become the trace and the deviator of the new strain.
///
/// A point whose bonds lie in a line or a plane sees no change of volume, and so it would never
/// yield. There the square is completed the other way round, which keeps a deviator a deviator.
class StrainMap
{
public:
  StrainMap(const Body &body, int material, const MandelMatrix &moments,
            const Dilatation &dilatation)
  {
    const int dim = body.dim();
    const int size = symmetric_size(dim);
    const Materials::Constants &constants = body.materials().constants(material);
    const double shear = 2 * constants.shear_modulus;
    const double bulk = shear + dim * (constants.dilatation_modulus + constants.shear_modulus);
    add_multiple(mean_, 1 / std::sqrt(dim), identity_tensor(dim));

    const Mandel theta = multiply(moments, dilatation.gauge);
    const auto stress_of = [&](const Mandel &strain) {
      Mandel stress{};
      add_multiple(stress, 0.5, multiply(moments, strain));
      add_multiple(stress, dilatation.modulus * contract(theta, strain), theta);
      return stress;
    };
    const Mandel of_mean = stress_of(mean_);
    const double on_mean = contract(mean_, of_mean);
    const bool sees_volume = on_mean > 0 && has_full_rank(moments, dim);
    if (sees_volume)
      add_multiple(to_mean_, 1 / std::sqrt(on_mean * bulk), of_mean);
    MandelMatrix on_deviators{};
    for (int i = 0; i < size; ++i) {
      Mandel unit{};
      unit[i] = 1;
      const Mandel strain = deviator(unit);
      Mandel stress = stress_of(strain);
      add_multiple(stress, -bulk * contract(to_mean_, strain), to_mean_);
      const Mandel column = deviator(stress);
      for (int j = 0; j <= i; ++j)
        on_deviators[symmetric_index(i, j)] = column[j] / shear;
      weight_ += contract(strain, multiply(moments, strain)) / (2 * shear * (size - 1));
    }
    of_deviator_ = pseudo_power(on_deviators, dim, 0.5);
    if (sees_volume)
      return;
    add_multiple(of_mean_, 1 / shear,
                 multiply(pseudo_power(on_deviators, dim, -0.5), deviator(of_mean)));
    const double rest = on_mean - shear * contract(of_mean_, of_mean_);
    add_multiple(of_mean_, std::sqrt(std::max(rest, 0.) / bulk), mean_);
  }

  double weight() const { return weight_; }
  Mandel operator()(const Mandel &strain) const
  {
    Mandel mapped = multiply(of_deviator_, deviator(strain));
    add_multiple(mapped, contract(to_mean_, strain), mean_);
    add_multiple(mapped, contract(mean_, strain), of_mean_);
    return mapped;
  }

private:
  Mandel deviator(Mandel tensor) const
  {
    add_multiple(tensor, -contract(tensor, mean_), mean_);
    return tensor;
  }

  Mandel mean_{};
  double weight_ = 0;
  MandelMatrix of_deviator_{};
  /// Its product with a strain is the new strain's part along m.
  Mandel to_mean_{};
  /// What m becomes at a point that sees no change of volume. Only one of these two is not zero.
  Mandel of_mean_{};
};

/// Finds LawGauge::stress_per_travel. The fit projects the extensions, so for a linear map F of the
/// sums, |F S|² is at most Σ κ e² times the largest eigenvalue of F M Fᵀ.
double bound_on_stress(const Body &body, int material, const MandelMatrix &moments,
                       const StrainFit &fit)
{
  const Hooke hooke(body, material);
  std::array<Mandel, 6> rows{};
  for (int j = 0; j < symmetric_size(body.dim()); ++j) {
    Mandel stress = hooke.stress(fit.columns[j]);
    add_multiple(stress, -contract(stress, identity_tensor(3)) / 3, identity_tensor(3));
    for (std::size_t i = 0; i < rows.size(); ++i)
      rows[i][j] = stress[i];
  }
  double largest_row_sum = 0;
  for (const Mandel &row : rows) {
    const Mandel product = multiply(moments, row);
    double sum = 0;
    for (const Mandel &other : rows)
      sum += std::abs(contract(product, other));
    largest_row_sum = std::max(largest_row_sum, sum);
  }
  const double all_stiffness = body.dim() * body.family().total() *
                               body.factors().largest_correction() *
                               body.materials().stiffest_bond(material);
  return std::sqrt(1.5 * largest_row_sum * all_stiffness);
}
} // namespace

LawGauge::LawGauge(const Body &body, int material, const BondMoments &moments,
                   const Dilatation &dilatation)
    : StrainFit(body, moments)
{
  const StrainMap map(body, material, moments.matrix, dilatation);
  weight = std::max(map.weight(), 0.);
  for (int i = 0; weight > 0 && i < symmetric_size(body.dim()); ++i) {
    Mandel unit{};
    unit[i] = 1;
    add_multiple(mapped_units[i], 1 / std::sqrt(weight), map(unit));
  }
  for (Mandel &column : columns)
    column = mapped(column);
  stress_per_travel = bound_on_stress(body, material, moments.matrix, *this);
  const double rounding = 1e-14 * moments.matrix[0] / body.grid().spacing;
  for (std::size_t i = 0; i < pulls.size(); ++i) {
    for (std::size_t j = 0; j < pulls.size(); ++j)
      pulls[i][j] = weight * columns[j][i];
    own_forces[i] = {moments.own[0][i], moments.own[1][i], moments.own[2][i]};
    has_asymmetric_family = has_asymmetric_family || norm(own_forces[i]) > rounding;
  }
}

LawGauge law_gauge_at(const Neighbourhood &neighbourhood, const Cell &cell, Failure failure)
{
  const Body &body = neighbourhood.body();
  return {body, body.materials().at(neighbourhood.point_at(cell)), moments_at(neighbourhood, cell),
          dilatation_at(neighbourhood, cell, failure)};
}
} // namespace perideal
