#pragma once

#include "base/polymorphic.h"
#include "physics/stress_laws/hooke.h"

namespace perideal
{
/// Some consecutive points of one material, with a row for each of their values. Tensors are Mandel
/// vectors of three dimensions.
struct Batch
{
  static constexpr int capacity = 128;
  /// SIMD may touch one segment beyond the last point.
  static constexpr std::ptrdiff_t stride = capacity + segment_length;
  using Row = std::array<double, stride>;
  using Tensors = std::array<Row, 6>;

  static Mandel at(const Tensors &rows, int i)
  {
    return {rows[0][i], rows[1][i], rows[2][i], rows[3][i], rows[4][i], rows[5][i]};
  }
  static void set(Tensors &rows, int i, const Mandel &value)
  {
    for (std::size_t c = 0; c < value.size(); ++c)
      rows[c][i] = value[c];
  }

  int count = 0;
  /// The strain without its thermal part. In plane stress its zz is zero, and stands for "free".
  Tensors strain{};
  /// A law updates these two.
  std::vector<Row> history;
  Row plastic_strain{};

  /// The law's stress, less that of Hooke's law for the same strain.
  Tensors extra_stress{};
  /// The energy per volume that the update has dissipated.
  Row dissipation{};
  /// The law's elastic energy per volume, less that of Hooke's law.
  Row extra_energy{};
};

/// The stress law of one material, for many points at once. Threads may call it at once.
class BatchLaw : public Polymorphic
{
public:
  explicit BatchLaw(const Hooke &hooke) : hooke_(hooke) {}
  /// What a response is wanted for.
  enum class Use
  {
    /// The history will be dropped.
    trial,
    /// The history will be kept. So the extra stress must be, to the bit, what the updated history
    /// gives at the same strain. The extra energy is not needed.
    commit
  };

  const Hooke &hooke() const { return hooke_; }
  virtual int history_size() const = 0;
  /// Whether the stress depends on the strains that came before.
  virtual bool depends_on_path() const { return true; }
  /// Takes the points from their history to their strain.
  virtual void respond(Batch &batch, Use use) const = 0;
  /// For points without a past: how much every von Mises stress may still rise before one of them
  /// has an extra stress. That is negative if one may have.
  virtual double margin(const Batch &) const { return -1; }

  /// Whether the law is Hooke's for small strains without a history.
  virtual bool starts_as_hooke() const { return true; }
  /// Sets the extra stress of the tangent at rest, for a law that does not start as Hooke's.
  virtual void respond_linearly(Batch &) const {}

private:
  Hooke hooke_;
};
} // namespace perideal
