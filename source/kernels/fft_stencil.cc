#include "kernels/fft_stencil.h"

#include "kernels/complex_rows.h"

namespace perideal
{
static_assert(TileTransform::batch % symbol_group == 0);

FftStencil::FftStencil(const WindowLayout &layout, const TransformShape &shape,
                       const std::vector<Bond> &family, double total)
    : dim_(layout.dim), transform_(layout, shape, dim_),
      symbol_(transform_.batches() * symmetric_size(dim_) * transform_.column_size() +
              symbol_lookahead),
      workspaces_([this] { return transform_.make_workspace(); })
{
  const std::ptrdiff_t n = transform_.column_size();
  for (int a = 0; a < dim_; ++a)
    for (int b = 0; b <= a; ++b)
      transform_.analyse(
          [&](const auto &add) {
            add({}, a == b ? -total : 0);
            for (const Bond &bond : family)
              add(bond.offset, bond.g[a] * bond.g[b]);
          },
          [&](std::size_t batch, const double *spectrum) {
            double *const symbol = &symbol_[batch * symmetric_size(dim_) * n];
            for (std::ptrdiff_t i = 0; i < n; ++i)
              symbol[symbol_index(dim_, i, a, b)] = spectrum[2 * i];
          });
}

void FftStencil::apply(const double *u, double *f) const
{
  const std::ptrdiff_t n = transform_.column_size();
  const auto multiply = [&](std::size_t batch, double *spectrum) {
    multiply_by_symbol(dim_, n, &symbol_[batch * symmetric_size(dim_) * n], spectrum);
  };
  transform_.convolve(u, dim_, multiply, dim_, f, *workspaces_.borrow());
}
} // namespace perideal
