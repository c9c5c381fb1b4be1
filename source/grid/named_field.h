#pragma once

#include "grid/fields.h"

namespace perideal
{
/// A field to be written. Its values are worked out tile by tile, when a writer asks for them, so a
/// field that is not written costs nothing and none needs memory for the whole body.
struct NamedField
{
  enum class Kind
  {
    scalar,
    vector,
    /// Symmetric, with the components of symmetric_index() in 3D.
    tensor
  };

  /// The name in field files and in Output/Fields.
  std::string name;
  /// The names in the point table, one for each component.
  std::vector<std::string> columns;
  Kind kind;
  /// Writes the values of an owned tile to an array, component by component. Threads may call it at
  /// once.
  std::function<void(const Tile &, double *)> fill;
  /// If it is set, all ranks must call it before the first fill().
  std::function<void()> prepare{};
  /// Whether the field is written only if Output/Fields names it.
  bool is_optional = false;
  /// Whether the values are the times of an event, and negative where it has not happened. A corner
  /// of a cell then gets the earliest time around it, and not the mean.
  bool is_event_time = false;

  int components() const { return static_cast<int>(columns.size()); }

  /// The component in each column of a field file, or −1 for zeros. ParaView wants all three axes.
  std::vector<int> file_columns() const;
};

/// Makes a scalar field from a function of a point's place in a scalar field.
NamedField scalar_field(const std::string &name, std::function<double(std::size_t)> value);

/// Makes a field whose columns are `letter` and an axis. A null `field` stands for zero.
NamedField vector_field(const std::string &name, char letter, int dim, const Field &field);

/// The values of some fields on an owned tile, field by field and component by component.
std::vector<double> values_on(const Tile &tile, const std::vector<NamedField> &fields);
} // namespace perideal
