#pragma once

#include "engine/system.h"
#include "physics/fracture/arming.h"
#include "physics/fracture/bond_test.h"

namespace perideal
{
/// Softens and breaks bonds as a run goes on. The BondTest and the Arming find the bonds that start
/// to fail, and the Softener takes them from there.
class Fracture : public TimeStepped, public FailureModel, public Stateful, public Reporter
{
public:
  /// The system's force must have all its terms that couple bonds.
  Fracture(const Problem &problem, const System &system);

  const BondLaws &laws() const { return laws_; }
  BondTest &bond_test() const { return *test_; }
  /// Takes all bonds as far as `u`/`overload` strains them, for good. Returns how many were armed,
  /// broke or lost a noticeable share of their stiffness.
  std::int64_t damage_at(const Vector &u, double overload);

  void follow(const TimeStep &step) override;

  bool softens() const override { return softens_; }
  double overload(const Vector &u) override;
  void initiate(const Vector &u, double overload) override;
  double trial(const Vector &u, const TrialLimits &limits) override;
  void commit(const Vector &) override;
  void revert() override { softener_.revert(); }
  std::int64_t revision() const override;

  void add_state(StateTable &table) override;
  void add_energy(Record &record) const override
  {
    record.fracture_energy += softener_.energy();
    record.dissipated_energy += softener_.reversal_energy();
  }
  void describe(Remarks &remarks) const override;
  /// While no bond has failed, it looks at how near they come.
  void inspect(const Vector &u, double t, Remarks &remarks) override;
  void conclude(Remarks &remarks) const override;

private:
  /// Has the coupling measure a displacement, if softening depends on it.
  void couple(const Vector &u);
  /// Enlists the intact bonds at `overload` or beyond whose law is of a wanted kind, and exchanges
  /// the halo of `u`. Returns whether this rank has enlisted any.
  bool enlist_overloaded(const Vector &u, double overload,
                         std::initializer_list<BondLaw::Kind> kinds);
  double highest_overload(const Vector &u, double longest);
  /// Says why a run has left all bonds intact.
  std::string why_all_hold() const;

  const Body &body_;
  std::shared_ptr<const Force> force_;
  Function no_fail_region_;
  bool softens_;
  /// Null if the force has no such term.
  BondCoupling *coupling_;
  BondLaws laws_;
  BondMeasure measure_;
  Neighbourhoods neighbourhoods_;
  Softener softener_;
  /// Null if no law has an onset in stretch.
  std::unique_ptr<BondTest> test_;
  std::optional<Arming> arming_;

  std::int64_t n_armed_ = 0;
  double highest_overload_ = 0;
  double seconds_ = 0;
};
} // namespace perideal
