#include "solvers/statics/free_motions.h"

#include "base/text.h"

#include <perideal/base/errors.h>

namespace perideal
{
namespace
{
/// The symmetric matrix that takes each unit vector to `image(unit vector)`.
template <typename Image>
MandelMatrix matrix_of(int dim, const Image &image)
{
  MandelMatrix matrix{};
  for (int i = 0; i < n_rigid_modes(dim); ++i) {
    const Rigid column = image(unit_motion(i));
    for (int j = 0; j <= i; ++j)
      matrix[symmetric_index(i, j)] = column[j];
  }
  return matrix;
}

/// Below this, the inner products of a piece's motions are rounding. Each point adds about 1.
constexpr double gram_noise = 1e-9;
} // namespace

FreeMotions::FreeMotions(const System &system)
    : system_(system), dim_(system.body->dim()), pieces_(*system.body),
      can_turn_(system.force->degree() != Degree::nonlinear)
{
  for (const auto &set : system.components.all<ActiveSet>()) {
    if (!set->outer_names().empty())
      return;
    pieces_.join_all();
    can_touch_ = true;
  }
  properties_.resize(pieces_.size());
  measure_pieces();
  find_free_motions();
}

void FreeMotions::measure_pieces()
{
  const std::vector<double> sums = pieces_.sum_runs(
      5, [](const Tile &, const Cell &cell, std::uint32_t, int length, double *sum) {
        const Position mean = 1. * cell + Position{(length - 1) / 2., 0, 0};
        for (int a = 0; a < 3; ++a)
          sum[a] += length * mean[a];
        sum[3] += length * (dot(mean, mean) + (1. * length * length - 1) / 12);
        sum[4] += length;
      });
  for (std::size_t i = 0; i < properties_.size(); ++i) {
    const double *const sum = &sums[5 * i];
    Piece &piece = properties_[i];
    piece.centre = {sum[0] / sum[4], sum[1] / sum[4], sum[2] / sum[4]};
    piece.size = std::sqrt(1 + std::abs(sum[3] / sum[4] - dot(piece.centre, piece.centre)));
  }
}

FreeMotions::Arms FreeMotions::arms_of(const Tile &tile, const Cell &cell,
                                       std::uint32_t point) const
{
  if (!can_turn_)
    return {};
  const Piece &piece = properties_[pieces_.of(tile, point)];
  return {(1 / piece.size) * (1. * cell - piece.centre), 1 / piece.size};
}

bool FreeMotions::is_held_by(const GridFace &mirror, const Tile &tile, const Cell &cell) const
{
  const Body &body = *system_.body;
  const Cell outward = mirror.sign * step_along(mirror.axis);
  if (can_touch_ || cells_of(body.grid()).contains(cell + outward))
    return can_touch_;
  const std::uint32_t to_image = *body.family().find(outward);
  const RemovedBonds::List &removed = body.removed().of(tile, tile.segment_of(cell));
  return std::none_of(removed.begin(), removed.end(), [&](const SegmentBonds &bonds) {
    return bonds.bond == to_image && (bonds.broken_lanes() & lane_bit(tile.lane_of(cell))) != 0;
  });
}

void FreeMotions::add_inner_products(const Tile &tile, const Cell &cell, std::uint32_t first,
                                     int length, const std::uint8_t *held, double *sums) const
{
  constexpr std::size_t size = MandelMatrix().size();
  const Arms arms = arms_of(tile, cell, first);
  for (int begin = 0, end = 0; begin < length; begin = end) {
    while (end < length && held[end] == held[begin])
      ++end;
    // The terms are quadratic along x, so two places with the right mean and variance stand for
    // all.
    const double count = end - begin;
    for (const double side : {-1, 1}) {
      const Position arm =
          arms.at(begin + (count - 1) / 2 + side * std::sqrt((count * count - 1) / 12));
      for (int a = 0; a < dim_; ++a)
        add_square(sums + (held[begin] >> a & 1) * size, dim_, count / 2,
                   wrench(dim_, arm, 1. * step_along(a)));
    }
  }
  for (const GridFace &mirror : system_.body->points().mirrors().faces())
    for (int i = 0; i < length; ++i)
      if (is_held_by(mirror, tile, cell + Cell{i, 0, 0}))
        add_square(sums + size, dim_, 1, wrench(dim_, arms.at(i), 1. * step_along(mirror.axis)));
}

void FreeMotions::find_free_motions()
{
  const std::vector<std::uint8_t> held = system_.constraints->held_components();
  const std::vector<double> sums = pieces_.sum_runs(
      2 * MandelMatrix().size(),
      [&](const Tile &tile, const Cell &cell, std::uint32_t first, int length, double *sum) {
        add_inner_products(tile, cell, first, length, &held[tile.place.first + first], sum);
      });

  auto next = sums.begin();
  for (Piece &piece : properties_) {
    MandelMatrix over_free{};
    MandelMatrix over_held{};
    for (MandelMatrix *matrix : {&over_free, &over_held})
      for (double &entry : *matrix)
        entry = *next++;
    piece.projector = matrix_of(dim_, [&](Rigid motion) {
      add_multiple(motion, -1,
                   pseudo_solve(over_held, dim_, multiply(over_held, motion), gram_noise));
      return motion;
    });
    piece.gram = matrix_of(dim_, [&](const Rigid &motion) {
      return multiply(piece.projector, multiply(over_free, multiply(piece.projector, motion)));
    });
    exist_ = exist_ || *std::max_element(piece.gram.begin(), piece.gram.end()) > gram_noise;
  }
}

std::vector<Rigid> FreeMotions::resultants(const Vector &field) const
{
  const std::vector<double> sums =
      pieces_.sum_runs(Rigid().size(), [&](const Tile &tile, const Cell &cell, std::uint32_t first,
                                           int length, double *sum) {
        const auto forces = on_tile(field, tile, dim_);
        // The resultant, and its first moment along x in cells.
        Position total{};
        Position moment{};
        for (int i = 0; i < length; ++i) {
          const Position force = forces.at(first + i, dim_);
          total = total + force;
          moment = moment + (1. * i) * force;
        }
        const Arms arms = arms_of(tile, cell, first);
        const Rigid at_first = wrench(dim_, arms.first, total);
        const Rigid beyond = wrench(dim_, {arms.step, 0, 0}, moment);
        for (int i = 0; i < n_rigid_modes(dim_); ++i)
          sum[i] += at_first[i] + (i < dim_ ? 0 : beyond[i]);
      });
  std::vector<Rigid> all(properties_.size());
  for (std::size_t i = 0; i < all.size(); ++i) {
    std::copy_n(&sums[i * all[i].size()], all[i].size(), all[i].begin());
    all[i] = multiply(properties_[i].projector, all[i]);
  }
  return all;
}

void FreeMotions::remove_from(Vector &field) const
{
  if (!exist_)
    return;
  std::vector<Rigid> motions = resultants(field);
  for (std::size_t i = 0; i < motions.size(); ++i)
    motions[i] = pseudo_solve(properties_[i].gram, dim_, motions[i], gram_noise);

  system_.body->points().for_each_tile([&](const Tile &tile) {
    const TileValues<double> own(values(field), tile, dim_);
    // The motion is zero in the held components, but for rounding.
    std::vector<double> held_values;
    system_.constraints->for_each(tile, [&](const Constraints::Held &held) {
      held_values.push_back(own[held.component][held.point]);
    });
    pieces_.for_each_run(tile, [&](const Cell &cell, std::uint32_t first, int length) {
      const Arms arms = arms_of(tile, cell, first);
      Rigid motion = motions[pieces_.of(tile, first)];
      const Position start = displacement_by(dim_, arms.first, motion);
      std::fill_n(motion.begin(), dim_, 0.);
      const Position slope = displacement_by(dim_, {arms.step, 0, 0}, motion);
      for (int a = 0; a < dim_; ++a)
        for (int i = 0; i < length; ++i)
          own[a][first + i] -= start[a] + i * slope[a];
    });
    auto next = held_values.begin();
    system_.constraints->for_each(
        tile, [&](const Constraints::Held &held) { own[held.component][held.point] = *next++; });
  });
}

void FreeMotions::check_balance(double t, double share) const
{
  if (!exist_ || system_.loads->size() == 0)
    return;
  const Body &body = *system_.body;
  const Field loads = body.fields().make(dim_);
  system_.loads->move_to(t);
  body.points().for_each_tile([&](const Tile &tile) {
    system_.loads->add_to(tile, on_tile(loads, tile, dim_));
    system_.constraints->set_to_zero(tile, on_tile(loads, tile, dim_));
  });
  const double allowed = share * body.fields().norm(*loads, dim_);

  const std::vector<Rigid> all = resultants(*loads);
  for (std::size_t i = 0; i < all.size(); ++i) {
    const Piece &piece = properties_[i];
    if (!(contract(all[i], pseudo_solve(piece.gram, dim_, all[i], gram_noise)) > allowed * allowed))
      continue;
    const Grid &grid = body.grid();
    Rigid net{};
    for (std::size_t k = 0; k < net.size(); ++k)
      if (all[i][k] * all[i][k] > 1e-20 * contract(all[i], all[i]))
        net[k] = all[i][k] * point_volume(grid) *
                 (static_cast<int>(k) < dim_ ? 1 : piece.size * grid.spacing);
    throw InputError("Loads",
                     concat("nothing holds ", all.size() > 1 ? "a piece of the body" : "the body",
                            " against them, so there is no equilibrium. At t = ", t,
                            " the net force is ", as_text({net[0], net[1], net[2]}, dim_),
                            " and the net moment ",
                            dim_ == 2 ? concat(net[2]) : as_text({net[3], net[4], net[5]}, 3),
                            " about its centre ",
                            as_text(centre_of(grid, {}) + grid.spacing * piece.centre, dim_),
                            ". Balance the loads, or add a constraint."));
  }
}
} // namespace perideal
