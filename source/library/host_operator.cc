#include "library/solid_parts.h"
#include "solvers/operator_registry.h"

namespace perideal
{
namespace
{
/// A host's K, as the only term of a force.
class HostTerm : public Term
{
public:
  HostTerm(const System &system, const LinearOperator &stiffness)
      : body_(*system.body), built_in_(system.force), stiffness_(stiffness),
        product_(body_.fields().make(body_.dim()))
  {
  }

  void prepare(const Force &, const Vector &u, Forces) override
  {
    stiffness_.vmult(*product_, u);
    *product_ *= -1;
  }

  void apply(const Tile &tile, const Operand &, Forces, double *f) const override
  {
    body_.points().gather(values(*product_), body_.dim(), tile.box(), tile.box().lower, 0, f);
  }

  double energy(const Tile &tile, const double *u) const override
  {
    const Window f(body_.layout(), body_.dim());
    apply(tile, u, Forces::linear, f.origin());
    return -dot_windows(body_.layout(), tile, u, f.origin()) / 2;
  }

  bool overwrites() const override { return true; }
  StiffnessBound stiffness_bound(const Masses &masses) const override
  {
    return built_in_->stiffness_bound(masses);
  }
  int horizons() const override { return built_in_->horizons(); }

private:
  const Body &body_;
  std::shared_ptr<const Force> built_in_;
  LinearOperator stiffness_;
  Field product_;
};
} // namespace

void register_operator(const std::string &name, std::function<LinearOperator(const Solid &)> make)
{
  OperatorPlugin plugin;
  if (make)
    plugin = [of_host = std::move(make)](const System &system) {
      auto force = std::make_shared<Force>(*system.body);
      force->add<HostTerm>(system, of_host(SolidAccess::view(system)));
      return force;
    };
  operator_registry().add(name, plugin);
}
} // namespace perideal
