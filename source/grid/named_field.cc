#include "grid/named_field.h"

#include "kernels/complex_rows.h"

namespace perideal
{
std::vector<int> NamedField::file_columns() const
{
  if (kind == Kind::scalar)
    return {0};
  if (kind == Kind::vector)
    return {0, 1, components() == 3 ? 2 : -1};
  std::vector<int> all(9);
  for (int i = 0; i < 9; ++i)
    all[i] = symmetric_index(i / 3, i % 3);
  return all;
}

NamedField scalar_field(const std::string &name, std::function<double(std::size_t)> value)
{
  return {name,
          {name},
          NamedField::Kind::scalar,
          [at = std::move(value)](const Tile &tile, double *out) {
            for (std::uint32_t point = 0; point < tile.size(); ++point)
              out[point] = at(tile.offset(1, 0) + point);
          }};
}

NamedField vector_field(const std::string &name, char letter, int dim, const Field &field)
{
  NamedField named{name, {}, NamedField::Kind::vector, [dim, field](const Tile &tile, double *out) {
                     for (int a = 0; a < dim; ++a, out += tile.size())
                       if (field)
                         std::copy_n(on_tile(field, tile, dim)[a], tile.size(), out);
                       else
                         std::fill_n(out, tile.size(), 0);
                   }};
  for (int a = 0; a < dim; ++a)
    named.columns.push_back({letter, "xyz"[a]});
  return named;
}

std::vector<double> values_on(const Tile &tile, const std::vector<NamedField> &fields)
{
  std::size_t components = 0;
  for (const NamedField &named : fields)
    components += named.columns.size();
  std::vector<double> all(components * tile.size());
  double *next = all.data();
  for (const NamedField &named : fields) {
    named.fill(tile, next);
    next += named.columns.size() * tile.size();
  }
  return all;
}
} // namespace perideal
