#pragma once

namespace perideal
{
/// The program perideal, for a host that has registered choices of its own. It uses all ranks of
/// MPI_COMM_WORLD, and starts MPI if it needs it and the host has not. Returns the exit status.
int run_program(int argc, const char *const *argv);
} // namespace perideal
