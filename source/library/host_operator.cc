#include "library/solid_parts.h"
#include "simulation/operator_registry.h"

namespace perideal
{
namespace
{
/// A host's K, behind the interface that the solvers know.
class HostOperator : public Operator
{
public:
  HostOperator(const System &system, const LinearOperator &stiffness)
      : Operator(*system.body), built_in_(system.force), stiffness_(stiffness),
        product_(body().fields().make(body().dim()))
  {
  }

  double strain_energy(const Vector &u) const override
  {
    prepare(u, Forces::linear);
    return -point_volume(body().grid()) / 2 * (u * *product_);
  }

  StrainFit strain_fit() const override { return built_in_->strain_fit(); }

private:
  void prepare(const Vector &u, Forces) const override
  {
    stiffness_.vmult(*product_, u);
    *product_ *= -1;
  }

  void apply_to_window(const Tile &tile, const double *, Forces, double *f) const override
  {
    body().points().gather(values(*product_), body().dim(), tile.box(), tile.box().lower, 0, f);
  }

  std::shared_ptr<const Operator> built_in_;
  LinearOperator stiffness_;
  Field product_;
};
} // namespace

void register_operator(const std::string &name, std::function<LinearOperator(const Solid &)> make)
{
  OperatorPlugin plugin;
  if (make)
    plugin = [of_host = std::move(make)](const System &system) {
      return std::make_shared<HostOperator>(system, of_host(SolidAccess::view(system)));
    };
  operator_registry().add(name, plugin);
}
} // namespace perideal
