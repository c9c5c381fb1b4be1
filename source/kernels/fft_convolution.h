#pragma once

#include "kernels/convolution.h"

namespace perideal
{
/// The sum y(p) = Σ W(ξ) x(p + ξ) over a whole family by FFT, on a tile of the full shape. W is the
/// kernel's matrix out⊗in, and W(0) is `centre` times the identity. The cost hardly depends on the
/// size of the family. Only if it `allows_rounding` may its operands come rounded.
Convolution fft_convolution(const WindowLayout &layout, const Workload &work,
                            const MomentKernel &kernel, double centre, bool allows_rounding);
} // namespace perideal
