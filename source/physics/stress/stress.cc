#include "physics/stress/stress.h"

#include "summation/tile_moments.h"

#include <cstring>

namespace perideal
{
namespace
{
/// The energy density, and the stress by symmetric_index(), with zz in the place of xz in 2D.
std::array<float, 8> stress_state(const Body &body, const MandelMatrix &interior, std::size_t point,
                                  const Mandel &strain)
{
  const int material = body.materials().at(point);
  const Materials::Constants &constants = body.materials().constants(material);
  const Mandel identity = identity_tensor(body.dim());
  const Mandel stress = stress_of(body, interior, material, strain);
  std::array<float, 8> state{static_cast<float>(contract(stress, strain) / 2)};
  for (int a = 0; a < body.dim(); ++a)
    for (int b = 0; b <= a; ++b)
      state[1 + symmetric_index(a, b)] =
          static_cast<float>(stress[symmetric_index(a, b)] / mandel_factor(a, b));
  // ν(σxx + σyy) − EαΔT, where the strain that the heating keeps is (1 + ν)αΔT.
  if (body.dim() == 2 && body.model().plane == Plane::strain)
    state[4] = static_cast<float>(constants.poisson_ratio * contract(identity, stress) -
                                  2 * constants.shear_modulus * body.free_strain().at(point));
  return state;
}

/// The elastic strain of each point of a tile, bond by bond.
std::vector<Mandel> plain_strains(const Body &body, const Tile &tile, const double *u)
{
  const Neighbourhood neighbourhood(body, tile);
  std::vector<Mandel> strains;
  tile.for_each_point([&](const Cell &cell, std::uint32_t) {
    strains.push_back(elastic_strain(
        body, neighbourhood.point_at(cell), moments_at(neighbourhood, cell),
        extension_moments(neighbourhood, cell, u + tile.shift_of(body.layout(), cell))));
  });
  return strains;
}

/// Replaces the strains of the points that have softened bonds, which are stretched more than the
/// material around them.
void take_nominal_strains(const Body &body, const Tile &tile, const double *u,
                          std::vector<Mandel> &strains)
{
  if (body.softened().of(tile).empty())
    return;
  const Neighbourhood neighbourhood(body, tile);
  for_each_softened_point(body.softened().of(tile), [&](auto first, auto) {
    strains[first->point] =
        nominal_strain(neighbourhood, tile.cell_of(first->point), u + first->shift);
  });
}
} // namespace

Stresses::Stresses(const System &system, const Vector &u) : dim_(system.body->dim())
{
  const Body &body = *system.body;
  for (int i = 0; i <= dim_; ++i)
    pairs_.push_back(body.fields().make(1));
  std::optional<TileMoments> moments;
  if (system.summation && !body.has_finite_kinematics())
    moments.emplace(*system.summation);
  const MandelMatrix interior = interior_moments(body);
  system.force->for_each_window(u, [&](const Tile &tile, const double *window) {
    std::size_t point = tile.offset(1, 0);
    std::vector<Mandel> strains =
        moments ? moments->strains(tile, window) : plain_strains(body, tile, window);
    take_nominal_strains(body, tile, window, strains);
    for (const Mandel &strain : strains) {
      const std::array<float, 8> state = stress_state(body, interior, point, strain);
      for (std::size_t i = 0; i < pairs_.size(); ++i)
        std::memcpy(values(*pairs_[i]) + point, &state[2 * i], sizeof(double));
      ++point;
    }
  });
  for (const Field &pair : pairs_)
    Fields::exchange(*pair);
}

double Stresses::value(std::size_t point, int which) const
{
  std::array<float, 2> pair{};
  std::memcpy(pair.data(), values(*pairs_[which / 2]) + point, sizeof(double));
  return pair[which % 2];
}

double Stresses::stress(std::size_t point, int a, int b) const
{
  if (a < dim_ && b < dim_)
    return value(point, 1 + symmetric_index(a, b));
  return a == b ? value(point, 4) : 0;
}

double Stresses::von_mises(std::size_t point) const
{
  double sum = 0;
  for (int a = 0; a < 3; ++a) {
    const int b = (a + 1) % 3;
    sum += std::pow(stress(point, a, a) - stress(point, b, b), 2) / 2 +
           3 * std::pow(stress(point, a, b), 2);
  }
  return std::sqrt(sum);
}

void StressFields::add_fields(std::vector<NamedField> &fields, const Vector &u) const
{
  const auto stresses = std::make_shared<const Stresses>(system_, u);
  const Materials &materials = system_.body->materials();
  fields.insert(
      fields.end(),
      {scalar_field("material", [&materials](std::size_t point) { return materials.at(point); }),
       tensor_field(
           "stress", 's',
           [stresses](std::size_t point, int a, int b) { return stresses->stress(point, a, b); }),
       scalar_field("von_mises",
                    [stresses](std::size_t point) { return stresses->von_mises(point); }),
       scalar_field("energy_density",
                    [stresses](std::size_t point) { return stresses->energy_density(point); })});
}
} // namespace perideal
