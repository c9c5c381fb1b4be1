#pragma once

#include "model/body.h"

#include <perideal/model/parameters.h>

namespace perideal
{
/// Breaks the bonds that have reached their critical stretch.
class BondTest
{
public:
  explicit BondTest(Body &body) : body_(body) {}
  BondTest(const BondTest &) = delete;
  BondTest &operator=(const BondTest &) = delete;
  virtual ~BondTest() = default;

  struct Request
  {
    /// Only bonds stretched to this multiple of their limit break. It is at least 1.
    double overload = 1;
    /// If u came from a time step, its velocity and length: a bond then gives up the energy that
    /// the time stepping has put into it, which lags behind its extension.
    const Vector *velocity = nullptr;
    double time_step = 0;
  };

  /// All ranks must call it.
  void break_bonds(const Vector &u, const Request &request);

  /// The highest s/s0 of the bonds that can break and are no longer than `longest`, on all ranks.
  virtual double highest_overload(const Vector &u, double longest) = 0;

  /// The highest s/s0 that breaking has come across on this rank. It may have skipped higher ones.
  virtual double highest_overload_seen() const { return 0; }

  /// This rank's share of the energy that broken bonds have taken with them.
  ExactSum &released_energy() { return released_energy_; }

protected:
  /// Removes bonds of a segment, all of them intact so far. It gets the segment's place in the
  /// window of displacements.
  using Remover =
      std::function<void(const Tile &, std::size_t, const RemovedBonds::List &, const double *)>;

  /// Must report the bonds of a tile in the same order whichever others it skips.
  virtual void find_failing_bonds(const Vector &u, double overload, const Remover &remove) = 0;

  const Body &body() const { return body_; }

private:
  Body &body_;
  ExactSum released_energy_;
};

/// The test for a body that can break. The plain one goes bond by bond, as the
/// paper's.
std::unique_ptr<BondTest> make_bond_test(Body &body, const FractureParameters &parameters,
                                         bool plain);
} // namespace perideal
