#pragma once

#include "base/communicator.h"
#include "io/files.h"

#include <map>
#include <optional>
#include <vector>

namespace perideal
{
/// A two-dimensional array in an HDF5 file.
struct Dataset
{
  enum class Type
  {
    byte,
    int32,
    int64,
    float32,
    float64
  };

  Type type;
  std::int64_t rows;
  int columns;

  std::size_t row_bytes() const;
};

using Datasets = std::map<std::string, Dataset>;

/// Writes one HDF5 file from all ranks at once, as a draft that takes its name when it is whole.
///
/// The library lays the file out on the root, and each rank then writes its own rows straight into
/// it. A full disk inside one of HDF5's collective calls could leave the other ranks waiting.
class Hdf5Writer
{
public:
  /// Makes the draft, with room for all datasets. All ranks must call it.
  Hdf5Writer(const Communicator &communicator, Path path, Datasets datasets);
  Hdf5Writer(const Hdf5Writer &) = delete;
  Hdf5Writer &operator=(const Hdf5Writer &) = delete;
  /// Removes a draft that was not published.
  ~Hdf5Writer();

  /// Writes some rows of a dataset. A failure throws a RunError on this rank alone.
  void write(const std::string &name, std::int64_t first_row, std::size_t rows, const void *data);

  /// Gives the draft its name. The file is on the disk first. All ranks must call it.
  void publish();

private:
  Communicator communicator_;
  Path path_;
  Datasets datasets_;
  std::map<std::string, std::int64_t> offsets_;
  std::optional<OutputFile> file_;
};

/// Reads an HDF5 file on one rank. Every failure throws a RunError.
class Hdf5Reader
{
public:
  explicit Hdf5Reader(const Path &path);
  Hdf5Reader(const Hdf5Reader &) = delete;
  Hdf5Reader &operator=(const Hdf5Reader &) = delete;
  ~Hdf5Reader();

  bool has(const std::string &name) const;
  /// The names of all datasets.
  std::vector<std::string> names() const;
  /// The shape of a dataset of 32-bit integers or of doubles.
  Dataset shape_of(const std::string &name) const;
  /// The number of rows of a dataset, which must have this type and number of columns.
  std::int64_t rows(const std::string &name, Dataset::Type type, int columns) const;

  void read(const std::string &name, const Dataset &part, std::int64_t first_row, void *data) const;

private:
  std::int64_t file_;
};
} // namespace perideal
