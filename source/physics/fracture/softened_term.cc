#include "physics/fracture/softened_term.h"

namespace perideal
{
Deformation SoftenedTerm::deformation_of(const Tile &tile, const SoftenedBond &softened,
                                         const double *u) const
{
  const Bond &bond = body_.family().bonds()[softened.bond];
  return body_.deformation(bond, tile.place.first + softened.point, softened.far,
                           difference_along(body_.layout(), bond, u + softened.shift));
}

template <int dim>
void SoftenedTerm::add_linear_forces(const Tile &tile, const double *u, double *f) const
{
  const Bond *const family = body_.family().bonds().data();
  const std::ptrdiff_t component = body_.layout().component;
  for (const SoftenedBond &softened : body_.softened().of(tile)) {
    const Bond &bond = family[softened.bond];
    const double *const near = u + softened.shift;
    double extension = 0;
    for (int a = 0; a < dim; ++a)
      extension += bond.g[a] * (near[bond.shift + a * component] - near[a * component]);
    extension *= softened.share * softened.factor;
    for (int a = 0; a < dim; ++a)
      f[softened.shift + a * component] += extension * bond.g[a];
  }
}

void SoftenedTerm::apply(const Tile &tile, const Operand &u, Forces forces, double *f) const
{
  if (forces == Forces::linear || degree() == Degree::linear)
    return body_.dim() == 2 ? add_linear_forces<2>(tile, u.exact, f)
                            : add_linear_forces<3>(tile, u.exact, f);
  for (const SoftenedBond &softened : body_.softened().of(tile)) {
    const auto [extension, n] = deformation_of(tile, softened, u.exact);
    const double force = softened.share * softened.factor *
                         body_.family().bonds()[softened.bond].stiffness * extension;
    for (int a = 0; a < body_.dim(); ++a)
      f[softened.shift + a * body_.layout().component] += force * n[a];
  }
}

double SoftenedTerm::energy(const Tile &tile, const double *u) const
{
  double sum = 0;
  for (const SoftenedBond &softened : body_.softened().of(tile))
    sum += softened.share * softened.factor * body_.family().bonds()[softened.bond].stiffness *
           std::pow(deformation_of(tile, softened, u).extension, 2) / 4;
  return sum;
}
} // namespace perideal
