#include "grid/named_field.h"

#include "kernels/complex_rows.h"

namespace perideal
{
namespace
{
/// The axes of each component of a symmetric tensor.
constexpr std::array<std::array<int, 2>, 6> tensor_axes{
    {{0, 0}, {0, 1}, {1, 1}, {0, 2}, {1, 2}, {2, 2}}};
} // namespace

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
          [at = std::move(value)](const Tile &tile, int, std::uint32_t point) {
            return at(tile.offset(1, 0) + point);
          }};
}

NamedField vector_field(const std::string &name, char letter, int dim, const Field &field)
{
  if (field)
    Fields::exchange(*field);
  NamedField named{name,
                   {},
                   NamedField::Kind::vector,
                   [dim, all = field ? values(*field) : nullptr](const Tile &tile, int component,
                                                                 std::uint32_t point) {
                     return all != nullptr ? all[tile.offset(dim, component) + point] : 0;
                   }};
  for (int a = 0; a < dim; ++a)
    named.columns.push_back({letter, "xyz"[a]});
  return named;
}

NamedField tensor_field(const std::string &name, char letter,
                        std::function<double(std::size_t, int, int)> value)
{
  NamedField named{name,
                   {},
                   NamedField::Kind::tensor,
                   [at = std::move(value)](const Tile &tile, int component, std::uint32_t point) {
                     return at(tile.offset(1, 0) + point, tensor_axes[component][0],
                               tensor_axes[component][1]);
                   }};
  for (const auto &[a, b] : tensor_axes)
    named.columns.push_back({letter, "xyz"[a], "xyz"[b]});
  return named;
}
} // namespace perideal
