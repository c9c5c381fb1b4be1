#pragma once

#include "base/communicator.h"
#include "io/files.h"

#include <optional>
#include <vector>

namespace perideal
{
/// A CSV file of numbers that grows by rows. All ranks must make each call; the root writes.
class Table
{
public:
  Table(const Communicator &communicator, Path path, std::vector<std::string> columns)
      : communicator_(communicator), path_(std::move(path)), columns_(std::move(columns))
  {
  }

  /// Writes the header.
  void create();

  /// Throws an InputError if the file has lost any of the first size() bytes.
  void check_resumable() const;

  /// Goes on after the first size() bytes.
  void resume();

  void add(const std::vector<double> &row);

  /// Returns when all rows are on the disk.
  void synchronize();

  /// In bytes. A restart sets it.
  std::int64_t &size() { return size_; }

private:
  void append(const std::string &line);

  Communicator communicator_;
  Path path_;
  std::vector<std::string> columns_;
  std::optional<OutputFile> file_;
  std::int64_t size_ = 0;
};
} // namespace perideal
