#pragma once

#include "physics/stress_laws/law_term.h"

namespace perideal
{
/// The forces of the stress laws as they are defined: bond by bond, and with a gauge for each
/// point. FastLawTerm is tested against them.
class ReferenceLawTerm : public LawTerm
{
public:
  ReferenceLawTerm(const Body &body, Failure failure)
      : LawTerm(body, failure), tiles_(body.points().tiles().size()), damage_(body)
  {
  }

  void apply(const Tile &tile, const Operand &u, Forces forces, double *f) const override;
  const std::vector<GaugeSpan> &spans(const Tile &tile) const override;

private:
  struct OfTile
  {
    std::vector<LawGauge> gauges;
    std::vector<GaugeSpan> spans;
    bool is_made = false;
  };

  bool sum_extensions(const Tile &tile, const double *u, Forces forces,
                      double *sums) const override;

  mutable std::vector<OfTile> tiles_;
  mutable DamageWatch damage_;
};
} // namespace perideal
