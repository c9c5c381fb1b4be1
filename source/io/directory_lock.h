#pragma once

#include "io/files.h"

namespace perideal
{
/// Keeps other runs out of an output directory for as long as it exists. The lock is the operating
/// system's, on a file in the directory, so it ends with its process: the file that a killed run
/// leaves behind holds nobody up.
class DirectoryLock
{
public:
  /// Makes the directory if it does not exist. Throws an InputError if another run holds the lock,
  /// or if the directory cannot be written to.
  explicit DirectoryLock(const Path &directory);
  DirectoryLock(const DirectoryLock &) = delete;
  DirectoryLock &operator=(const DirectoryLock &) = delete;
  ~DirectoryLock();

  /// Whether the lock holds. It does not on a file system that has no locks.
  bool is_effective() const { return is_effective_; }

private:
  /// Opens and locks the file. Returns false if its last holder has removed it meanwhile.
  bool acquire(const Path &directory);

  Path file_;
  int descriptor_ = -1;
  bool is_effective_ = false;
};
} // namespace perideal
