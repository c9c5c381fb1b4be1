#pragma once

namespace perideal
{
/// From now on SIGINT and SIGTERM only ask the run to stop.
void catch_stop_signals();

/// On this rank.
bool stop_requested();
} // namespace perideal
