#pragma once

#include "engine/system.h"
#include "model/point_stress.h"
#include "physics/stress_laws/law_term.h"

namespace perideal
{
/// Has the time steps keep the history of the stress laws, and puts the laws into the results.
class StressLaws : public TimeStepped, public Stateful, public Reporter, public StressSource
{
public:
  StressLaws(const System &system, LawTerm &term) : force_(system.force), term_(term) {}

  void follow(const TimeStep &step) override { term_.commit_with_forces(*step.u); }

  void replace_stresses(const Tile &tile, const std::vector<Mandel> &strains,
                        std::vector<PointStress> &stresses) const override;
  void add_state(StateTable &table) override { term_.add_state(table); }
  void add_energy(Record &record) const override
  {
    record.dissipated_energy += term_.dissipated_energy();
  }
  void add_fields(std::vector<NamedField> &fields, const Vector &u) const override;
  void describe(Remarks &remarks) const override;
  void conclude(Remarks &remarks) const override;

private:
  bool has_history() const
  {
    return term_.memory().any_law(std::mem_fn(&BatchLaw::depends_on_path));
  }

  /// It keeps the term alive.
  std::shared_ptr<const Force> force_;
  LawTerm &term_;
};
} // namespace perideal
