#include "engine/heat_conduction.h"
#include "engine/linear_operator.h"
#include "library/solid_parts.h"

namespace perideal
{
namespace
{
const HeatConduction &heat_of(const System &system)
{
  const auto *const heat = system.find<HeatConduction>();
  if (heat == nullptr)
    throw InputError("Materials/" + system.body->materials().given(0).name + "/Conductivity",
                     "is missing. Heat conduction needs it for every material.");
  return *heat;
}
} // namespace

LinearOperator Solid::conduction() const
{
  const Fields &fields = parts_->system.body->fields();
  // The host's vector may have no room for the halo, or be the result too.
  const auto multiply = [parts = parts_, &heat = heat_of(parts_->system),
                         copy = fields.make(1)](Vector &result, const Vector &x) {
    copy_owned(x, *copy);
    heat.outflow(*copy, values(result));
  };
  return symmetric_operator(fields, multiply, /*is_scalar=*/true);
}

LinearOperator Solid::heat_capacity() const
{
  const auto multiply = [parts = parts_, &heat = heat_of(parts_->system)](Vector &result,
                                                                          const Vector &x) {
    std::transform(x.begin(), x.end(), heat.capacities(), values(result), std::multiplies<>());
  };
  return symmetric_operator(parts_->system.body->fields(), multiply, /*is_scalar=*/true);
}

std::vector<double> Solid::temperature() const
{
  const Vector &field = heat_of(parts_->system).temperature();
  return {field.begin(), field.end()};
}
} // namespace perideal
