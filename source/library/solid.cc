#include "library/solid_parts.h"

#include "engine/linear_operator.h"
#include "physics/fracture/damage.h"
#include "physics/fracture/fracture.h"
#include "physics/stress/stress.h"
#include "physics/thermal/temperature.h"
#include "simulation/assembly.h"
#include "simulation/compatibility.h"
#include "solvers/choice.h"
#include "solvers/stability.h"

namespace perideal
{
void with_halo(const Body &body, const Vector &vector, bool must_copy,
               const std::function<void(const Vector &)> &action)
{
  require_size(body.points(), vector, body.dim());
  if (body.communicator().any(must_copy || !body.fields().fits(vector, body.dim()))) {
    const Field copy = body.fields().make(body.dim());
    std::copy(vector.begin(), vector.end(), copy->begin());
    return action(*copy);
  }
  const bool had_halo = vector.has_ghost_elements();
  action(vector);
  if (!had_halo)
    vector.zero_out_ghost_values();
}

Solid::Solid(const Problem &problem, MPI_Comm communicator)
    : parts_(std::make_shared<Parts>(Parts{assemble(problem, Communicator(communicator))}))
{
  if (!problem.initial_conditions.checkpoint.empty())
    throw InputError("Initial conditions/Checkpoint",
                     "has no meaning for a Solid, whose host holds the state. Use a Run.");
  if (auto *const temperature = parts_->system.find<Temperature>())
    temperature->preset(first_load_time(problem.solver));
}

std::int64_t Solid::n_points() const
{
  return parts_->system.body->points().n_points();
}

std::int64_t Solid::n_bonds() const
{
  return parts_->system.body->n_bonds();
}

std::vector<Position> Solid::positions() const
{
  const PointSet &points = parts_->system.body->points();
  std::vector<Position> all;
  all.reserve(points.n_owned_points());
  for (const Tile &tile : points.tiles())
    tile.for_each_point(
        [&](const Cell &cell, std::uint32_t) { all.push_back(centre_of(points.grid(), cell)); });
  return all;
}

void Solid::initialize_vector(Vector &vector) const
{
  initialize_vector(vector, grid().dimension);
}

void Solid::initialize_vector(Vector &vector, int components) const
{
  if (components < 1)
    throw std::invalid_argument("perideal: a field needs at least one component.");
  parts_->system.body->fields().initialize(vector, components);
}

const Grid &Solid::grid() const
{
  return parts_->system.body->grid();
}

double Solid::point_volume() const
{
  return perideal::point_volume(grid());
}

std::int64_t Solid::break_bonds(const Vector &displacement)
{
  return break_worst_bonds(displacement, 1);
}

std::int64_t Solid::break_worst_bonds(const Vector &displacement, double share)
{
  const System &system = parts_->system;
  auto *const fracture = system.find<Fracture>();
  if (fracture == nullptr)
    return 0;
  // A softening bond must go from its onset to over twice that, which finer steps would take for
  // ever.
  const double least_share = fracture->softens() ? 0.03 : 1e-12;
  std::int64_t changed = 0;
  with_halo(*system.body, displacement, false, [&](const Vector &u) {
    const double worst = share < 1 ? fracture->overload(u) : 0;
    changed = fracture->damage_at(u, std::max(1., (1 - std::max(share, least_share)) * worst));
  });
  return changed;
}

std::vector<int> Solid::materials() const
{
  const Body &body = *parts_->system.body;
  std::vector<int> all(body.points().n_owned_points());
  for (std::size_t point = 0; point < all.size(); ++point)
    all[point] = body.materials().at(point);
  return all;
}

std::vector<std::array<double, 6>> Solid::stress(const Vector &displacement) const
{
  const Body &body = *parts_->system.body;
  std::vector<std::array<double, 6>> all(body.points().n_owned_points());
  with_halo(body, displacement, false, [&](const Vector &u) {
    const auto stresses = point_stresses(parts_->system, u);
    for (std::size_t point = 0; point < all.size(); ++point) {
      const auto at = [&](int a, int b) { return stresses[point].stress[symmetric_index(a, b)]; };
      all[point] = {at(0, 0), at(1, 1), at(2, 2), at(0, 1), at(0, 2), at(1, 2)};
    }
  });
  return all;
}

std::vector<double> Solid::damage() const
{
  const Field field = perideal::damage(*parts_->system.body);
  return {field->begin(), field->end()};
}

double Solid::stable_time_step() const
{
  require_densities(parts_->system.body->materials().given());
  return choose_time_step(parts_->system, std::nullopt);
}
} // namespace perideal
