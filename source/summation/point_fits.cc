#include "summation/point_fits.h"

namespace perideal
{
FitKey fit_key(const Body &body, int material, const BondMoments &moments)
{
  // Moments are compared to twelve digits.
  const double scale = 1e12 / body.materials().constants(material).shear_modulus;
  const int size = symmetric_size(body.dim());
  FitKey key{1. * material};
  std::size_t next = 1;
  for (int i = 0; i < symmetric_size(size); ++i)
    key[next++] = std::rint(scale * moments.matrix[i]);
  for (int a = 0; a < body.dim(); ++a)
    for (int i = 0; i < size; ++i)
      key[next++] = std::rint(scale * body.grid().spacing * moments.own[a][i]);
  return key;
}
} // namespace perideal
