#pragma once

#include "kernels/moment_sums.h"

// The sums over a point's bonds that several features take. model/strain_fit.h defines B and S.
namespace perideal
{
class Body;

/// Σ w x_q of a scalar, from the weight w of each member of the family. It must be even in ξ.
MomentKernel scalar_kernel(const std::vector<Bond> &family,
                           const std::function<double(const Bond &)> &weight);

/// Σ κ n n·(u_q − u_p): the linear bond forces.
MomentKernel force_kernel(const Body &body);

/// Σ κ ξ x_q, which is like the gradient of a scalar x.
MomentKernel gradient_kernel(const Body &body);

/// Σ κ ξ·u_q, which is like the divergence of a vector u.
MomentKernel divergence_kernel(const Body &body);

/// Σ κ B (n·u_q): S but for the point's own displacement.
MomentKernel extension_kernel(const Body &body);

/// Σ κ n (B·x_q), for a symmetric tensor x. It is the transpose of extension_kernel().
MomentKernel tensor_divergence_kernel(const Body &body);
} // namespace perideal
