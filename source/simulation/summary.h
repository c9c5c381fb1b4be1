#pragma once

#include "solvers/solver.h"

#include <perideal/simulation/run.h>

namespace perideal
{
/// What a run did, for summary.json and the closing lines. It holds all that the ranks must find
/// together, so one rank can turn it into text.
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

  Run::Status status;
  const System &system;
  const Solver &solver;
  int threads;
  /// The number of pieces, once the run has finished or stopped.
  std::optional<std::int64_t> fragments;
  std::int64_t broken_bonds = 0;
  /// The peak memory of the rank that held the most.
  std::int64_t peak_memory_bytes = 0;
  /// What the components have found, a sentence each.
  std::vector<std::string> findings{};
  Capacity capacity{};
  /// The last row of history.csv, if the run has finished.
  Row last_row{};
  /// Only a dynamic run has an energy account.
  std::optional<EnergyDrift> energy_drift{};
  Seconds seconds{};
};

/// The text of summary.json.
std::string as_json(const Summary &summary);

/// The numbers of summary.json, by paths such as "seconds/total".
std::map<std::string, double> as_numbers(const Summary &summary);

/// The closing report, which says what broke, how well energy was kept and where the time went.
std::string as_report(const Summary &summary);
} // namespace perideal
