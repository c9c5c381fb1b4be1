#pragma once

#include <perideal/base/function.h>

#include <cstdint>
#include <filesystem>
#include <string>
#include <vector>

namespace perideal
{
/// Which results a run writes, and where. The members follow the section Output of a deck.
struct OutputParameters
{
  /// The format of the field files. deal.II writes all but `vtu`, which is by far the fastest.
  enum class Format
  {
    vtu,
    hdf5,
    none,
    vtk,
    gnuplot,
    ucd,
    gmv,
    tecplot,
    dx,
    deal_ii_intermediate,
    eps,
    povray
  };

  /// The directory for the results. The run makes it if it does not exist.
  std::filesystem::path directory;
  Format format = Format::vtu;
  /// The number of steps between field files. With 0, only the first and the last step are written.
  std::int64_t interval = 0;
  /// The number of time steps between the rows of history.csv.
  std::int64_t history_interval = 10;
  /// The places at which history.csv reports the displacement.
  std::vector<Position> probes{};
  /// Whether the last state of every point is written to points.csv.
  bool point_table = false;
  /// The number of time steps, iterations of `adr` or solves of `cg` between checkpoints. With 0,
  /// none are written.
  std::int64_t checkpoint_interval = 0;
  /// The names of the fields in the field files and in points.csv. If it is empty, all are written
  /// but "principal_stress", "failure_time" and "fragment".
  std::vector<std::string> fields{};
};
} // namespace perideal
