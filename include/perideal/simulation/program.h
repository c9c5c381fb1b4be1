#pragma once

namespace perideal
{
/// The program perideal, for a host that has registered choices of its own. It carries out a Run on
/// all ranks of MPI_COMM_WORLD, and returns the exit status. It may be called any number of times.
/// If it has to start MPI, then MPI stays until the process ends.
int run_program(int argc, const char *const *argv);
} // namespace perideal
