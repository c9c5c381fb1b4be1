#include "engine/linear_operator.h"
#include "library/solid_parts.h"
#include "simulation/compatibility.h"

#include "physics/fracture/softened_term.h"
#include "solvers/preconditioner/preconditioner.h"
#include "solvers/statics/constrained_system.h"

namespace perideal
{
namespace
{
/// One part of the split by itself.
class PartTerm : public Term
{
public:
  using Add = std::function<void(const Tile &, const double *, double *)>;

  explicit PartTerm(Add add) : add_(std::move(add)) {}

  void apply(const Tile &tile, const Operand &u, Forces, double *f) const override
  {
    add_(tile, u.exact, f);
  }
  double energy(const Tile &, const double *) const override
  {
    throw std::logic_error("perideal: a part of the split has no energy of its own.");
  }

private:
  Add add_;
};

/// `factor` times the linear forces of an operator.
LinearOperator scaled_forces(const std::shared_ptr<const Force> &matrix, double factor)
{
  return symmetric_operator(matrix->body().fields(), [=](Vector &result, const Vector &u) {
    const int dim = matrix->body().dim();
    with_halo(matrix->body(), u, &result == &u, [&](const Vector &source) {
      matrix->apply(source, Forces::linear, [&](const Tile &tile, const TileValues<double> &force) {
        for (int a = 0; a < dim; ++a)
          std::transform(force[a], force[a] + tile.size(), values(result) + tile.offset(dim, a),
                         [&](double f) { return factor * f; });
      });
    });
  });
}

LinearOperator operator_of_part(const Body &body, PartTerm::Add add)
{
  const auto force = std::make_shared<Force>(body);
  force->add<PartTerm>(std::move(add));
  return scaled_forces(force, 1);
}

/// The operator of an object that is built on a solid's system, and has a vmult().
template <typename Matrix>
LinearOperator operator_of(const Solid &solid)
{
  struct Owner
  {
    Solid kept;
    Matrix matrix{SolidAccess::system(kept)};
  };
  const std::shared_ptr<const Owner> owner(new Owner{solid});
  return symmetric_operator(
      SolidAccess::system(solid).body->fields(),
      [owner](Vector &result, const Vector &x) { owner->matrix.vmult(result, x); });
}
} // namespace

const SplitBonds &Solid::Parts::split()
{
  if (const auto *own = system.find<SplitBonds>();
      own != nullptr && system.summation->method() == Method::fft)
    return *own;
  if (!spare_split) {
    spare_summation = std::make_unique<Summation>(*system.body, Method::fft);
    spare_split = std::make_unique<SplitBonds>(*spare_summation);
  }
  return *spare_split;
}

LinearOperator Solid::stiffness() const
{
  return scaled_forces({parts_, parts_->system.force.get()}, -1);
}

LinearOperator Solid::toeplitz_part() const
{
  const auto add = [parts = parts_, &split = parts_->split()](auto &&...windows) {
    split.toeplitz.set(windows...);
  };
  return operator_of_part(*parts_->system.body, add);
}

LinearOperator Solid::surface_part() const
{
  const auto add = [parts = parts_, &split = parts_->split()](auto &&...windows) {
    split.surface.add(windows...);
  };
  return operator_of_part(*parts_->system.body, add);
}

LinearOperator Solid::fracture_part() const
{
  const auto add = [parts = parts_, &split = parts_->split()](const Tile &tile, const double *u,
                                                              double *f) {
    split.fracture.add(tile, u, f);
    SoftenedTerm(*parts->system.body).apply(tile, u, Forces::linear, f);
  };
  return operator_of_part(*parts_->system.body, add);
}

LinearOperator Solid::mass() const
{
  const Body &body = *parts_->system.body;
  require_densities(body.materials().given());
  return symmetric_operator(
      body.fields(), [parts = parts_, &body](Vector &result, const Vector &x) {
        const std::size_t n = body.points().n_owned_points();
        for (std::size_t i = 0; i < body.dim() * n; ++i)
          values(result)[i] =
              *body.materials().given(body.materials().at(i % n)).density * values(x)[i];
      });
}

LinearOperator Solid::constrained_stiffness() const
{
  return operator_of<ConstrainedSystem>(*this);
}

LinearOperator Solid::preconditioner() const
{
  return operator_of<Preconditioner>(*this);
}

Vector Solid::right_hand_side(double t)
{
  const System &system = parts_->system;
  Vector right;
  initialize_vector(right);
  const Field held = system.held_displacement(t);
  system.move_to(t);
  ConstrainedSystem(system).set_right_side(right, *held);
  return right;
}
} // namespace perideal
