#pragma once

#include "engine/system.h"
#include "physics/stress_laws/law_term.h"

namespace perideal
{
/// Warns once in a run if strains leave the range that stress laws are good for: if they grow
/// large, or change much within a horizon while the body flows.
class StrainWatch : public Stateful, public Reporter
{
public:
  StrainWatch(const System &system, const LawTerm &term) : force_(system.force), term_(term) {}

  void inspect(const Vector &u, double t, Remarks &remarks) override;
  void add_state(StateTable &table) override { table.counts["strain_warnings"] = &warnings_; }

private:
  /// The largest principal strain, in size, of a point that has all its bonds. It may be 0 if it is
  /// harmless.
  double largest_strain(const Vector &u) const;
  /// The energy that the bonds of the yielded points hold beyond what their fitted strains explain.
  /// It is estimated from a sample of those that have all their bonds.
  double unexplained_energy(const Vector &u) const;
  /// The load that this energy resists, over that which the laws carry. It is 0 unless most work
  /// has been plastic, and may be 0 if it is harmless.
  double unexplained_share(const Vector &u) const;

  std::shared_ptr<const Force> force_;
  const LawTerm &term_;
  std::int64_t warnings_ = 0;
};
} // namespace perideal
