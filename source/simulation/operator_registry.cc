#include "simulation/operator_registry.h"

namespace perideal
{
Registry<OperatorPlugin> &operator_registry()
{
  static Registry<OperatorPlugin> registry("Solver/Operator",
                                           {"auto", "fft", "stencil", "reference"});
  return registry;
}

const OperatorPlugin *find_operator_plugin(const std::string &name, const Model &model)
{
  operator_registry().check(name);
  const OperatorPlugin *const plugin = operator_registry().plugin(name);
  if (plugin != nullptr &&
      (model.kinematics == Kinematics::finite || !model.temperature_change.is_zero()))
    throw InputError(
        "Solver/Operator",
        "'" + name +
            "' is linear, and cannot work with finite kinematics or a temperature. Use 'auto'.");
  return plugin;
}
} // namespace perideal
