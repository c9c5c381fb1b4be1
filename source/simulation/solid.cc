#include "simulation/solid_parts.h"

#include "fracture/damage.h"
#include "simulation/assembly.h"
#include "solvers/stability.h"

namespace perideal
{
namespace
{
/// One part of the split by itself.
class PartOperator : public Operator
{
public:
  using Add = std::function<void(const Tile &, const double *, double *)>;

  PartOperator(const Body &body, Add add) : Operator(body), add_(std::move(add)) {}

  void apply_to_window(const Tile &tile, const double *u, Forces, double *f) const override
  {
    const WindowLayout &layout = body().layout();
    clear_window(layout, tile, layout.dim, f);
    add_(tile, u, f);
  }

private:
  Add add_;
};

void require_size(const Body &body, const Vector &vector)
{
  if (vector.locally_owned_size() != body.dim() * body.points().n_owned_points())
    throw std::invalid_argument(
        "perideal: the vector does not fit the body. Use Solid::initialize_vector().");
}

/// Runs `action` on the vector, or on a copy if it has no room for the halo.
template <typename Action>
void with_halo(const Body &body, const Vector &vector, bool must_copy, const Action &action)
{
  require_size(body, vector);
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

void multiply(const Operator &matrix, double factor, bool add, Vector &result, const Vector &u)
{
  const Body &body = matrix.body();
  require_size(body, result);
  with_halo(body, u, &result == &u, [&](const Vector &source) {
    matrix.apply(source, Forces::linear, [&](const Tile &tile, const TileValues<double> &force) {
      for (int a = 0; a < body.dim(); ++a) {
        double *const out = values(result) + tile.offset(body.dim(), a);
        for (std::size_t i = 0; i < tile.size(); ++i)
          out[i] = factor * force[a][i] + (add ? out[i] : 0);
      }
    });
  });
  if (result.has_ghost_elements())
    result.update_ghost_values();
}

Solid::Operator symmetric_operator(const std::shared_ptr<const Operator> &matrix, double factor)
{
  Solid::Operator result;
  result.vmult = [=](Vector &f, const Vector &u) { multiply(*matrix, factor, false, f, u); };
  result.vmult_add = [=](Vector &f, const Vector &u) { multiply(*matrix, factor, true, f, u); };
  result.reinit_range_vector = [=](Vector &vector, bool) {
    matrix->body().fields().initialize(vector, matrix->body().dim());
  };
  result.Tvmult = result.vmult;
  result.Tvmult_add = result.vmult_add;
  result.reinit_domain_vector = result.reinit_range_vector;
  return result;
}
} // namespace

const SplitOperator &Solid::Parts::split()
{
  if (const auto *own = dynamic_cast<const SplitOperator *>(system.force.get());
      own != nullptr && own->summation.method() == Method::fft)
    return *own;
  if (!spare_split)
    spare_split = std::make_unique<SplitOperator>(*system.body, Method::fft);
  return *spare_split;
}

Solid::Solid(const Problem &problem, MPI_Comm communicator)
    : parts_(std::make_shared<Parts>(Parts{assemble(problem, Communicator(communicator)), nullptr}))
{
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
  const Body &body = *parts_->system.body;
  body.fields().initialize(vector, body.dim());
}

Solid::Operator Solid::stiffness() const
{
  return symmetric_operator({parts_, parts_->system.force.get()}, -1);
}

Solid::Operator Solid::toeplitz_part() const
{
  const auto add = [parts = parts_, &split = parts_->split()](auto &&...windows) {
    split.toeplitz.set(windows...);
  };
  return symmetric_operator(std::make_shared<PartOperator>(*parts_->system.body, add), 1);
}

Solid::Operator Solid::surface_part() const
{
  const auto add = [parts = parts_, &split = parts_->split()](auto &&...windows) {
    split.surface.add(windows...);
  };
  return symmetric_operator(std::make_shared<PartOperator>(*parts_->system.body, add), 1);
}

Solid::Operator Solid::fracture_part() const
{
  const auto add = [parts = parts_, &split = parts_->split()](auto &&...windows) {
    split.fracture.add(windows...);
  };
  return symmetric_operator(std::make_shared<PartOperator>(*parts_->system.body, add), 1);
}

std::int64_t Solid::break_bonds(const Vector &displacement)
{
  const System &system = parts_->system;
  if (!system.bond_test)
    return 0;
  const std::int64_t before = system.body->n_broken_bonds();
  with_halo(*system.body, displacement, false,
            [&](const Vector &u) { system.bond_test->break_bonds(u, {}); });
  return system.body->n_broken_bonds() - before;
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
