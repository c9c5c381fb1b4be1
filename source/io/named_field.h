#pragma once

#include "grid/fields.h"

namespace perideal
{
/// A field to be written.
struct NamedField
{
  /// In field files.
  std::string name;
  /// In the point table, one for each component.
  std::vector<std::string> columns;
  /// None stands for zero.
  Field field;
  /// Whether ParaView should take the components for a vector.
  bool is_vector = false;

  int components() const { return static_cast<int>(columns.size()); }
};

inline NamedField scalar_field(const std::string &name, Field field)
{
  return {name, {name}, std::move(field)};
}

/// Its columns are `letter` and an axis.
inline NamedField vector_field(const std::string &name, char letter, int dim, Field field)
{
  NamedField named{name, {}, std::move(field), true};
  for (int a = 0; a < dim; ++a)
    named.columns.push_back({letter, "xyz"[a]});
  return named;
}
} // namespace perideal
