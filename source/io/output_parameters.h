#pragma once

#include "base/section.h"
#include "io/files.h"

namespace perideal
{
struct OutputParameters
{
  enum class Format
  {
    vtu,
    hdf5,
    none
  };

  Path directory;
  Format format = Format::vtu;
  /// Steps between field files; 0 for the first and the last only.
  std::int64_t interval = 0;
  std::int64_t history_interval = 10;
  std::vector<Position> probes;
  bool point_table = false;
  /// Time steps or iterations; 0 for none.
  std::int64_t checkpoint_interval = 0;
};

/// The section Output.
void declare_output_entries(const Section &deck);
OutputParameters read_output(const Section &deck, const Path &deck_file);
} // namespace perideal
