#pragma once

#include "base/section.h"
#include "io/files.h"

#include <perideal/io/output_parameters.h>

namespace perideal
{
/// Adds the section Output to the top level of a deck. The directory is left to output_directory().
void output_entries(const Section &deck, OutputParameters &output);

/// The directory that a deck's results go to. It can be asked for before the other entries are
/// read, so that a checkpoint is found first.
Path output_directory(const EntryStore &deck, const Path &deck_file);

/// Throws an InputError for parameters that make no sense.
void check(const OutputParameters &output, int dimension);
} // namespace perideal
