#include "model/bond_kernels.h"

#include "model/strain_fit.h"

namespace perideal
{
MomentKernel scalar_kernel(const std::vector<Bond> &family,
                           const std::function<double(const Bond &)> &weight)
{
  return {family, 1, 1, false, [&](const Bond &bond, double *row) {
            row[0] = weight(bond);
            row[1] = 1;
          }};
}

MomentKernel force_kernel(const Body &body)
{
  const int dim = body.dim();
  return {body.family().bonds(), dim, dim, false, [&](const Bond &bond, double *row) {
            std::copy_n(bond.g.begin(), dim, std::copy_n(bond.g.begin(), dim, row));
          }};
}

MomentKernel gradient_kernel(const Body &body)
{
  return {body.family().bonds(), 1, body.dim(), true, [&](const Bond &bond, double *row) {
            row[0] = bond.stiffness;
            std::copy_n(bond.xi.begin(), body.dim(), row + 1);
          }};
}

MomentKernel divergence_kernel(const Body &body)
{
  return {body.family().bonds(), body.dim(), 1, true, [&](const Bond &bond, double *row) {
            *std::copy_n(bond.xi.begin(), body.dim(), row) = bond.stiffness;
          }};
}

MomentKernel extension_kernel(const Body &body)
{
  const int dim = body.dim();
  return {body.family().bonds(), dim, symmetric_size(dim), true,
          [&](const Bond &bond, double *row) {
            std::copy_n((bond.stiffness * direction_of(bond)).begin(), dim, row);
            std::copy_n(strain_gauge(bond).begin(), symmetric_size(dim), row + dim);
          }};
}

MomentKernel tensor_divergence_kernel(const Body &body)
{
  const int size = symmetric_size(body.dim());
  return {body.family().bonds(), size, body.dim(), true, [&](const Bond &bond, double *row) {
            std::copy_n(strain_gauge(bond).begin(), size, row);
            std::copy_n((bond.stiffness * direction_of(bond)).begin(), body.dim(), row + size);
          }};
}
} // namespace perideal
