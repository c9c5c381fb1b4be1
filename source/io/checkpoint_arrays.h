#pragma once

#include "io/hdf5_file.h"
#include "model/body.h"

// The large arrays of a checkpoint. Each function handles one rank's rows, without messages, and
// returns their share of the checksum.
namespace perideal
{
/// The checksum of 64-bit words that stand from place `first` on. Shares add up in any order.
std::uint64_t checksum(const void *words, std::size_t count, std::uint64_t first);

Dataset field_dataset(const PointSet &points);
std::uint64_t write_field(Hdf5Writer &file, const std::string &name, const PointSet &points,
                          const Vector &field);
std::uint64_t read_field(const Hdf5Reader &file, const std::string &name, const PointSet &points,
                         Vector &field);

/// The broken bonds, and for each tile where its rows of them start.
class BrokenBondRows
{
public:
  /// All ranks must call it.
  explicit BrokenBondRows(const Body &body);

  Datasets datasets() const;
  std::uint64_t write(Hdf5Writer &file) const;

  /// Breaks the bonds that a file lists.
  static std::uint64_t read(const Hdf5Reader &file, Body &body);

private:
  const Body &body_;
  std::vector<std::int64_t> starts_;
};
} // namespace perideal
