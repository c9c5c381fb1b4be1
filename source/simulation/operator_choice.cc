#include "simulation/operator_choice.h"

#include "physics/bonds/finite_bonds.h"
#include "physics/bonds/reference_bonds.h"
#include "physics/bonds/split_bonds.h"

#include <perideal/base/errors.h>

namespace perideal
{

OperatorChoice choose_operator(const std::string &name, const Model &model, const Workload &work)
{
  const bool convolves = model.kinematics == Kinematics::linear;
  if (name == "fft" && !convolves)
    throw InputError("Solver/Operator", "'fft' cannot work with finite kinematics, which is no "
                                        "convolution. Use 'auto' or 'stencil'.");
  const Tiling fft = best_fft_tiling(work);
  const Tiling stencil = best_stencil_tiling(work);
  if (name == "fft" || (name == "auto" && convolves && fft.cost < stencil.cost))
    return {"fft", fft.shape};
  return {name == "auto" ? "stencil" : name, stencil.shape};
}

std::unique_ptr<Operator> make_operator(const std::string &name, const Body &body)
{
  if (name == "reference")
    return std::make_unique<ReferenceBonds>(body);
  if (body.has_finite_kinematics())
    return std::make_unique<FiniteBonds>(body);
  return std::make_unique<SplitBonds>(body, name == "fft" ? Method::fft : Method::stencil);
}
} // namespace perideal
