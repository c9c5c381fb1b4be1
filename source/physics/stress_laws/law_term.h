#pragma once

#include "engine/kinematics.h"
#include "grid/gathered_window.h"
#include "physics/stress_laws/law_gauge.h"
#include "physics/stress_laws/law_memory.h"
#include "physics/stress_laws/yield_screen.h"

namespace perideal
{
/// What stress laws add to the state-based model: the forces of each point's law less Hooke's.
///
/// It is two passes, with a halo exchange between them. The first reads each point's strain through
/// its LawGauge, and keeps the tensor τ that follows from its extra stress. In the second, each
/// bond pulls with κ B·(τ_p + τ_q). Both passes are in double precision.
///
/// The forces are those of a trial step from the history that was last kept. So they are the
/// gradient of energy(), which includes what that step would dissipate. This class has what the
/// fast and the plain form have in common.
class LawTerm : public Term
{
public:
  /// Spans of one material whose points follow each other, and fill one Batch.
  struct Spans
  {
    const GaugeSpan *begin() const { return first_span; }
    const GaugeSpan *end() const { return end_span; }
    /// The sum of w times `value(index in the batch)` over the points.
    template <typename Value>
    double weighted_sum(const Value &value) const
    {
      double total = 0;
      int i = 0;
      for (const GaugeSpan &span : *this) {
        double sum = 0;
        for (const int end = i + span.length; i < end; ++i)
          sum += value(i);
        total += span.fit->weight * sum;
      }
      return total;
    }

    const Tile &tile;
    /// The place of the first point in a scalar field.
    std::size_t first;
    const GaugeSpan *first_span;
    const GaugeSpan *end_span;
  };
  using BatchAction = std::function<void(const Spans &, Batch &)>;

  LawTerm(const Body &body, Failure failure);

  void prepare(const Force &force, const Vector &u, Forces forces) override;
  double energy(const Tile &tile, const double *) const override { return energies_[tile.index]; }
  Degree degree() const override { return std::max(Degree::inelastic, degree_of_bonds(body_)); }
  bool is_translation_invariant() const override { return true; }
  bool is_idle() const override { return is_idle_; }
  StiffnessBound stiffness_bound(const Masses &masses) const override;
  int horizons() const override { return 2; }

  /// Has each time step skip the tiles that cannot have yielded.
  void screen() { screen_.emplace(body_); }
  /// Has the next evaluation of the whole forces at `u` keep its history. A time step thus needs
  /// only one pass.
  void commit_with_forces(const Vector &u)
  {
    stepped_ = &u;
    is_due_ = true;
  }
  /// Keeps the history that a displacement gives. All ranks must call it, and the next two.
  void commit(const Vector &u) { evaluate(u, Forces::whole, BatchLaw::Use::commit); }
  /// The energy that all commits have dissipated.
  double dissipated_energy() const { return body_.communicator().sum(dissipated_).value(); }
  /// Runs `action` on all threads for all points that have a law, with their gauges' strains.
  void for_each_batch(const Vector &u, const BatchAction &action) const;

  /// The spans of a tile, in the order of their points and with the bonds as they are now. Threads
  /// may ask for different tiles at once.
  virtual const std::vector<GaugeSpan> &spans(const Tile &tile) const = 0;

  const Body &body() const { return body_; }
  /// How the dilatation takes the loss of bonds.
  Failure failure() const { return failure_; }
  LawMemory &memory() { return memory_; }
  const LawMemory &memory() const { return memory_; }
  void add_state(StateTable &table);

protected:
  /// Sets the window `sums` to S. Returns whether that lacks each point's own displacement.
  virtual bool sum_extensions(const Tile &tile, const double *u, Forces forces,
                              double *sums) const = 0;

  /// The field of τ from the last prepare(), with its halo.
  const double *pulls() const { return values(*pulls_); }
  /// Whether τ is other than zero at a tile's points or within their reach. The answer does not
  /// depend on the ranks.
  bool is_pulled(const Tile &tile) const;

private:
  struct Workspace
  {
    GatheredWindow u;
    Window sums;
    std::unique_ptr<Batch> batch;
    Batch::Row free_strain{};
    Batch::Tensors pulls{};
  };
  using TileAction = std::function<void(const Spans &, Workspace &)>;

  void for_each_batch(const Tile &tile, const Vector &u, Forces forces,
                      const TileAction &action) const;
  /// Sets the strains of the workspace's batch. `own` is the window of displacements, if the sums
  /// lack the points' own.
  void read_gauges(const Spans &spans, Forces forces, const double *own, Workspace &work) const;
  void evaluate(const Vector &u, Forces forces, BatchLaw::Use use);
  /// Returns the tile's allowance for the YieldScreen.
  double evaluate(const Tile &tile, const Vector &u, Forces forces, BatchLaw::Use use,
                  double &dissipated);
  /// Sets τ from the extra stresses of the workspace's batch.
  void store_pulls(const Spans &spans, Workspace &work) const;

  const Body &body_;
  Failure failure_;
  LawMemory memory_;
  bool starts_as_hooke_;
  std::optional<YieldScreen> screen_;
  /// The displacement that the time steps move, and whether its history is still to be kept.
  const Vector *stepped_ = nullptr;
  bool is_due_ = false;
  bool is_idle_ = false;
  Field pulls_;
  /// Whether τ may be other than zero in each tile, and anywhere in the body.
  std::vector<char> pulls_in_;
  bool pulls_anywhere_ = false;
  std::vector<double> energies_;
  /// This rank's share of dissipated_energy().
  ExactSum dissipated_;
  mutable Pool<Workspace> workspaces_;
};
} // namespace perideal
