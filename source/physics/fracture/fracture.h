#pragma once

#include "engine/component.h"
#include "physics/fracture/bond_test.h"

namespace perideal
{
/// Breaks bonds as a run goes on, and keeps the account of their energy.
class Fracture : public Component
{
public:
  Fracture(const Body &body, std::unique_ptr<BondTest> test) : body_(body), test_(std::move(test))
  {
  }

  BondTest &bond_test() const { return *test_; }

  void follow(const TimeStep &step) override;
  bool can_yield() const override { return true; }
  double overload(const Vector &u) override;
  void give_way(const Vector &u, double overload) override;

  void add_state(StateTable &table) override;
  void add_energy(Record &record) const override;
  /// While no bond has broken, it looks at how near they come.
  void inspect(const Vector &u, double t, Remarks &remarks) override;
  void conclude(Remarks &remarks) const override;

private:
  double highest_overload_seen() const;

  const Body &body_;
  std::unique_ptr<BondTest> test_;
  double highest_overload_ = 0;
  double seconds_ = 0;
};
} // namespace perideal
