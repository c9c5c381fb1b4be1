#pragma once

#include "io/files.h"

#include <perideal/base/errors.h>

#include <functional>

namespace perideal
{
/// The directory of a run, and the names of the files that perideal owns in it.
class OutputDirectory
{
public:
  explicit OutputDirectory(Path path) : path_(std::move(path)) {}

  const Path &path() const { return path_; }
  Path checkpoint() const { return path_ / "checkpoint.h5"; }
  Path summary() const { return path_ / "summary.json"; }
  Path parameters() const { return path_ / "parameters.prm"; }
  Path history() const { return path_ / "history.csv"; }
  Path convergence() const { return path_ / "convergence.csv"; }
  Path point_table() const { return path_ / "points.csv"; }
  Path fragments() const { return path_ / "fragments.csv"; }
  Path crack_table() const { return path_ / "cracks.csv"; }
  Path crack_index() const { return path_ / "cracks.pvd"; }
  Path lock() const { return path_ / "perideal.lock"; }

  /// The name, without its ending, of the field file of a step.
  static std::string field_stem(std::int64_t step);
  /// The name of the file of cracks that goes with a field file.
  static std::string crack_file(const std::string &field_file);

  /// Whether there is a checkpoint of a run that did not reach its end.
  bool holds_unfinished_run() const;

  /// Makes the directory if it does not exist. Throws an InputError if it cannot be written to.
  void create() const;
  /// The error for a directory that cannot be written to.
  InputError unwritable(const std::error_code &cause) const;

  /// Removes all that an earlier run wrote.
  void prepare_new_run() const;

  /// Removes the results that an earlier run wrote after a step, and all files of cracks unless a
  /// frame up to that step had any.
  void prepare_resumed_run(std::int64_t step, bool had_cracks) const;

private:
  void remove_files(const std::function<bool(const std::string &)> &selects) const;

  Path path_;
};
} // namespace perideal
