#pragma once

#include "grid/fields.h"

namespace perideal
{
/// A field to be written.
struct NamedField
{
  enum class Kind
  {
    scalar,
    vector,
    /// Symmetric, with the components of symmetric_index() in 3D.
    tensor
  };

  /// In field files.
  std::string name;
  /// In the point table, one for each component.
  std::vector<std::string> columns;
  Kind kind;
  /// Given a known tile, a component and a point. The halo must be up to date.
  std::function<double(const Tile &, int, std::uint32_t)> value;

  int components() const { return static_cast<int>(columns.size()); }

  /// The component in each column of a field file, or −1 for zeros. ParaView wants all three axes.
  std::vector<int> file_columns() const;
};

/// Its value is given by a point's place in a scalar field.
NamedField scalar_field(const std::string &name, std::function<double(std::size_t)> value);

/// Its columns are `letter` and an axis. No field stands for zero. All ranks must call it.
NamedField vector_field(const std::string &name, char letter, int dim, const Field &field);

/// `value` gets a point's place in a scalar field, and two axes.
NamedField tensor_field(const std::string &name, char letter,
                        std::function<double(std::size_t, int, int)> value);
} // namespace perideal
