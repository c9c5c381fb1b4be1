#include "solvers/operator_registry.h"

namespace perideal
{
Registry<OperatorPlugin> &operator_registry()
{
  static Registry<OperatorPlugin> registry("Solver/Operator",
                                           {"auto", "fft", "stencil", "reference"});
  return registry;
}

} // namespace perideal
