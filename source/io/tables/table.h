#pragma once

#include "base/communicator.h"
#include "engine/record.h"
#include "io/files.h"

#include <optional>

namespace perideal
{
/// The names and the values of a row as lines of a CSV file, without their ends.
std::string header_of(const Row &row);
std::string values_of(const Row &row);

/// A CSV file of numbers that grows by rows. All ranks must make each call; the root writes.
///
/// The columns are those of the header. So a run that resumes an older release's table leaves out
/// the columns that have been added since.
class Table
{
public:
  Table(const Communicator &communicator, Path path)
      : communicator_(communicator), path_(std::move(path))
  {
  }

  /// Starts the file anew, with a header of the row's names.
  void create(const Row &row);
  /// Throws an InputError if the file has lost any of the first size() bytes.
  void check_resumable() const;
  /// Goes on after the first size() bytes.
  void resume();

  void add(const Row &row);
  /// Returns when all rows are on the disk.
  void synchronize();
  /// The length of the file in bytes. A restart sets it.
  std::int64_t &size() { return size_; }

private:
  void append(const std::string &line);

  Communicator communicator_;
  Path path_;
  /// The first line, without its end.
  std::string header_;
  std::optional<OutputFile> file_;
  std::int64_t size_ = 0;
};
} // namespace perideal
