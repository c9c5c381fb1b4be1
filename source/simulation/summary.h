#pragma once

#include "solvers/solver.h"

namespace perideal
{
/// What a run did, for summary.json and the closing lines.
struct Summary
{
  /// Wall-clock times. Force and fracture are parts of the loop.
  struct Seconds
  {
    double setup = 0;
    double loop = 0;
    double force = 0;
    double fracture = 0;
    double output = 0;
    double total = 0;
  };

  /// How the run ended: "finished", "stopped" or "failed".
  std::string status;
  std::int64_t points = 0;
  std::int64_t bonds = 0;
  std::int64_t precut_bonds = 0;
  std::int64_t broken_bonds = 0;
  /// The number of pieces, once the run has finished or stopped.
  std::optional<std::int64_t> fragments;
  std::int64_t steps = 0;
  double time_step = 0;
  double time = 0;
  std::int64_t iterations = 0;
  std::string operator_name;
  int threads = 0;
  int ranks = 0;
  /// The peak memory of the rank that held the most.
  std::int64_t peak_memory_bytes = 0;
  /// What the components have found, a sentence each.
  std::vector<std::string> findings;
  int dimension = 0;
  Capacity capacity;
  /// The last row of history.csv, if the run has finished.
  Row last_row;
  /// Only a dynamic run has an energy account.
  std::optional<EnergyDrift> energy_drift;
  Seconds seconds;
};

/// The text of summary.json.
std::string as_json(const Summary &summary);

/// The closing report, which says what broke, how well energy was kept and where the time went.
std::string as_report(const Summary &summary);
} // namespace perideal
