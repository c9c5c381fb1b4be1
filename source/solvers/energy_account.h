#pragma once

#include "engine/record.h"
#include "engine/state_table.h"

namespace perideal
{
/// The energies of one state that stem from stepping in time, and not from the physics.
struct SteppingEnergies
{
  /// The amount Δt² Σ f²/8m by which the kinetic energy exceeds ½ m v₋·v₊. It is the latter, from
  /// the half steps before and after the state, that Verlet conserves.
  double kinetic_excess = 0;
  /// The same sum for the loads alone. A sudden load gives that energy before it does any work.
  double load_excess = 0;
  /// The sum of the jumps that the conserved energy has made where the step changed its length.
  double jumps = 0;
  /// A bound on the rounding error of the energies.
  double rounding = 0;
};

/// The largest rise and the largest fall of an energy account, as shares of the peak energy.
struct EnergyDrift
{
  double gain = 0;
  double loss = 0;
};

/// The energy account of a dynamic run. Its balance is the energy that the body and the free
/// objects hold or have used up, less the work that was done on them. Each of those terms has a
/// formula of its own, so the balance stays at its opening value only if the run is right.
class EnergyAccount
{
public:
  /// Whether a state has been entered. It has not after a checkpoint that lacks the account.
  bool is_open() const { return entries_ > 0; }
  /// Enters a state, unless it is not finite. The first state opens the account.
  void enter(const Record &record, const SteppingEnergies &stepping);

  EnergyDrift drift() const;
  /// If the last state holds far more energy than the run was ever given: how many times as much.
  std::optional<double> runaway() const;

  void add_state(StateTable &table);

private:
  std::int64_t entries_ = 0;
  double opening_balance_ = 0;
  double largest_rise_ = 0;
  double largest_fall_ = 0;
  double peak_energy_ = 0;
  /// The most energy that the start and all work together have provided at any time.
  double peak_supply_ = 0;
  /// The energy of motion and strain in the last state.
  double live_energy_ = 0;
};
} // namespace perideal
