#pragma once

namespace perideal::benchmarks
{
/// Prints the memory bandwidth and the arithmetic rate of one core, with the kernels' instruction
/// set.
void machine_limits();
} // namespace perideal::benchmarks
