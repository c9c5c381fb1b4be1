#pragma once

#include "engine/state_table.h"
#include "io/hdf5_file.h"

// The large arrays of a checkpoint. Each function that reads or writes handles one rank's rows,
// without messages, and returns their share of the checksum.

namespace perideal
{
/// The checksum of 64-bit words that stand from place `first` on. Shares add up in any order.
std::uint64_t checksum(const void *words, std::size_t count, std::uint64_t first);

Dataset array_dataset(const PointSet &points, const StateTable::Array &array);
std::uint64_t write_array(Hdf5Writer &file, const std::string &name, const PointSet &points,
                          const StateTable::Array &array);
std::uint64_t read_array(const Hdf5Reader &file, const std::string &name, const PointSet &points,
                         const StateTable::Array &array);

/// A StateTable::List in a file. A list named "thing" has the dataset "things" with its rows, and
/// "thing_starts" with the first row of each tile of the grid.
class StoredList
{
public:
  StoredList(const PointSet &points, const std::string &name, const StateTable::List &list)
      : points_(points), rows_name_(rows_name(name)), starts_name_(name + index_ending), list_(list)
  {
  }

  static std::string rows_name(const std::string &name) { return name + "s"; }
  /// The name of the list whose index a dataset is, if it is one.
  static std::optional<std::string> indexed_by(const std::string &dataset);

  /// Counts the rows, which must precede write(). All ranks must call it.
  Datasets lay_out();
  std::uint64_t write(Hdf5Writer &file) const;

  bool is_in(const Hdf5Reader &file) const { return file.has(rows_name_); }
  std::uint64_t read(const Hdf5Reader &file);

private:
  static constexpr const char *index_ending = "_starts";

  Dataset rows_dataset(std::int64_t rows) const;
  Dataset starts_dataset() const;

  const PointSet &points_;
  std::string rows_name_;
  std::string starts_name_;
  const StateTable::List &list_;
  std::vector<std::int64_t> starts_;
};
} // namespace perideal
