#pragma once

#include "engine/bond_ledger.h"
#include "engine/system.h"
#include "physics/stress_laws/law_term.h"
#include "physics/stress_laws/overstrained_bonds.h"

namespace perideal
{
/// Has the BondLedger tear the bonds that have reached their failure strain, and tells it the
/// elastic energy that this frees. The work of the plastic flow before it is dissipated energy.
class Tearing : public TimeStepped, public FailureModel
{
public:
  Tearing(const System &system, LawTerm &term, const Function &no_fail_region);

  /// Goes by the plastic strains at the start of the step, since those of its end come with the
  /// forces.
  void follow(const TimeStep &step) override { tear(*step.u, step.v.get(), step.length); }

  double overload(const Vector &u) override;
  /// Plastic strain cannot be scaled down. So all bonds break that the last equilibrium on the path
  /// has taken to their failure strain.
  void initiate(const Vector &u, double) override { tear(u, nullptr, 0); }
  void commit(const Vector &) override {}
  std::int64_t revision() const override { return ledger_.n_rounds_of_tearing(); }

private:
  /// The displacement at the end of a time step, and the velocity over it, which is null if its
  /// length is 0.
  struct Step
  {
    const double *u;
    const double *v;
    double length;
  };
  /// What a point's bonds and law hold.
  struct PointEnergy
  {
    /// The strain that the point's gauge reads at the start of the step.
    Mandel strain;
    /// The energy density at the start of the step, plus half of what its forces take up over the
    /// step. The time stepping has put that much into the point.
    double energy;
  };

  void tear(const Vector &u, const Vector *v, double dt);
  /// Breaks bonds of a segment, and returns the energy density that this frees.
  double tear(const Tile &tile, const OverstrainedBonds::Found &found, const Step &step,
              Batch &batch);
  /// With an `earlier` reading of the gauge, the point first gets the offset that restores it.
  PointEnergy energy_at(const Tile &tile, const Cell &cell, const Step &step, const Mandel *earlier,
                        Batch &batch);

  const Body &body_;
  BondLedger &ledger_;
  /// It keeps the two terms alive.
  std::shared_ptr<const Force> force_;
  LawTerm &term_;
  const BondCoupling &dilatation_;
  OverstrainedBonds overstrained_;
  /// The plastic strains of a trial. It is made when a static solver first asks.
  Field trial_strain_;
};
} // namespace perideal
