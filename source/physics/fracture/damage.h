#pragma once

#include "engine/reporter.h"
#include "model/body.h"

namespace perideal
{
/// The share of each point's bonds that is lost to cracks and softening, by volume: 1 − Σ μ λ / Σ
/// λ.
Field damage(const Body &body);

/// Offers that as a field. Every body has it, since typed cracks are damage too.
class Damage : public Reporter
{
public:
  explicit Damage(const Body &body) : body_(body) {}

  void add_fields(std::vector<NamedField> &fields, const Vector &u) const override;

private:
  const Body &body_;
};
} // namespace perideal
