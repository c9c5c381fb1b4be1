#pragma once

#include "io/backlog.h"
#include "io/patch.h"

namespace perideal
{
/// The boxes of the patches into which a rank's points are cut for field files, tile by tile.
std::vector<Box> patch_boxes(const PointSet &points);

/// Turns a patch, which is given with its place among patch_boxes(), into the delivery of a job.
using PatchWriter = std::function<Backlog::Delivery(std::size_t, const Patch &)>;

/// Copies the present fields of a body, and adds a job for each patch to a backlog. The solver may
/// go on when it returns. All ranks must call it.
///
/// The copies take a bounded amount of memory. The fields of a small body fit into it whole. For a
/// large one, the caller's threads help with the jobs until the rest fits.
void queue_frame(const Body &body, const std::vector<NamedField> &fields, const PatchWriter &write,
                 Backlog &backlog);
} // namespace perideal
