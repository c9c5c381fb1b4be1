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
  /// Steps between field files. With 0, only the first and the last step are written.
  std::int64_t interval = 0;
  std::int64_t history_interval = 10;
  std::vector<Position> probes;
  bool point_table = false;
  /// Time steps or iterations between checkpoints. With 0, none are written.
  std::int64_t checkpoint_interval = 0;
};

/// Adds the section Output to the top level of a deck.
void output_entries(const Section &deck, OutputParameters &output);
} // namespace perideal
