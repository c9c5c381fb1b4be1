#pragma once

#include "engine/components.h"
#include "model/body.h"

namespace perideal
{
/// The share of each point's bonds that is lost to cracks and softening, by volume: 1 − Σ μ λ / Σ
/// λ.
Field damage(const Body &body);

/// Puts the state of the bonds into the results and the checkpoints. Every body has it, since typed
/// cracks are damage too.
class Damage : public Stateful, public Reporter
{
public:
  explicit Damage(Body &body) : body_(body) {}

  void add_state(StateTable &table) override;
  void add_fields(std::vector<NamedField> &fields, const Vector &u) const override;

private:
  Body &body_;
};
} // namespace perideal
