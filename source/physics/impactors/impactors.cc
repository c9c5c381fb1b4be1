#include "physics/impactors/impactors.h"

#include "base/text.h"
#include "kernels/updates.h"

#include <perideal/base/errors.h>

namespace perideal
{
namespace
{
/// Solves a 3×3 system, given the rows of its matrix and then its right-hand side.
Position solve(const std::vector<Position> &system)
{
  const Position minors = cross(system[1], system[2]);
  const Position &right = system[3];
  return (1 / dot(system[0], minors)) *
         (right[0] * minors + right[1] * cross(system[2], system[0]) +
          right[2] * cross(system[0], system[1]));
}

void add_at(const TileValues<double> &field, std::uint32_t point, int dim, const Position &change)
{
  for (int a = 0; a < dim; ++a)
    field[a][point] += change[a];
}
} // namespace

void check(const Impactor &impactor, const Grid &grid)
{
  const std::string section = "Impactors/" + impactor.name + "/";
  require_positive(impactor.radius, section + "Radius");
  require_positive(impactor.mass, section + "Mass");
  if (const double least = std::sqrt(grid.dimension - 1) * grid.spacing / 2;
      impactor.radius <= least)
    throw InputError(section + "Radius",
                     concat("must be above ", least, ", or the impactor could slip ",
                            "between the points. Use a finer grid."));
  if (impactor.shape == Impactor::Shape::cylinder) {
    require_positive(impactor.length, section + "Length");
    if (!(norm(impactor.axis) > 0))
      throw InputError(section + "Axis", "must not be zero.");
  } else if (impactor.length != 0 || norm(impactor.axis) != 0)
    throw InputError(section + (impactor.length != 0 ? "Length" : "Axis"),
                     "has no meaning for a sphere. Remove it.");
}

Impactors::Impactors(const Body &body, const Constraints &constraints,
                     std::vector<Impactor> impactors)
    : body_(body), points_(body.points()), constraints_(constraints),
      impactors_(std::move(impactors)), reported_velocities_(impactors_.size()),
      pushes_(points_.tiles().size())
{
  for (Impactor &impactor : impactors_)
    if (impactor.shape == Impactor::Shape::cylinder)
      impactor.axis = unit(impactor.axis);
}

void Impactors::check_start(const Vector &u) const
{
  const Grid &grid = points_.grid();
  points_.communicator().together([&] {
    for (const Impactor &impactor : impactors_)
      for (const Tile &tile : points_.tiles()) {
        const auto displacement = on_tile(u, tile, grid.dimension);
        tile.for_each_point([&](const Cell &cell, std::uint32_t point) {
          const Position x = centre_of(grid, cell) + displacement.at(point, grid.dimension);
          if (depth_in(impactor, x - impactor.center) > 1e-6 * grid.spacing)
            throw InputError("Impactors/" + impactor.name + "/Center",
                             "the impactor starts inside the body: it holds the point " +
                                 as_text(x, grid.dimension) + ". Move it back.");
        });
      }
  });
}

Box Impactors::cells_near(const Impactor &impactor, double dt, const Tile &tile, const Field &u,
                          const Field &v) const
{
  const int dim = points_.dim();
  Position lower = impactor.center - half_extent(impactor);
  Position upper = impactor.center + half_extent(impactor);
  // Most tiles are ruled out by the axis along which they lie farthest away, so that comes first.
  const Position first = centre_of(points_.grid(), tile.box().lower);
  const Position last = centre_of(points_.grid(), tile.box().upper - Cell{1, 1, 1});
  const auto gap = [&](int a) { return std::max(first[a] - upper[a], lower[a] - last[a]); };
  Cell axes{0, 1, 2};
  std::iter_swap(axes.begin(), std::max_element(axes.begin(), axes.begin() + dim,
                                                [&](int a, int b) { return gap(a) < gap(b); }));
  for (int i = 0; i < dim; ++i) {
    const int a = axes[i];
    const auto range = [&](const Field &field) {
      return bounds_of(tile.size(), on_tile(field, tile, dim)[a], on_tile(field, tile, dim)[a]);
    };
    const Interval displacement = range(u);
    const Interval velocity = range(v);
    lower[a] += dt * std::min(0., velocity.lowest - impactor.velocity[a]) - displacement.highest;
    upper[a] += dt * std::max(0., velocity.highest - impactor.velocity[a]) - displacement.lowest;
    if (gap(a) > points_.grid().spacing)
      return {};
  }
  return cells_between(points_.grid(), lower, upper);
}

void Impactors::deflect(const TimeStep &step, TileSums &work)
{
  for (std::vector<Push> &pushes : pushes_)
    pushes.clear();
  for (Impactor &impactor : impactors_)
    collide(impactor, step.length, step.u, step.v);
  for (const Tile &tile : points_.tiles()) {
    if (pushes_[tile.index].empty())
      continue;
    constraints_.impose(tile, on_tile(step.u, tile, points_.dim()));
    *work.of(tile) += resisted_work(tile, step.f, 0);
    for (const Push &push : pushes_[tile.index])
      *work.of(tile) += push.energy;
  }
}

double Impactors::resisted_work(const Tile &tile, const Field &f, double dt) const
{
  double sum = 0;
  for (const Push &push : pushes_[tile.index])
    sum -= dot(on_tile(f, tile, points_.dim()).at(push.point, points_.dim()),
               push.displacement - (dt * push.speed_change) * push.normal);
  return point_volume(points_.grid()) / 2 * sum;
}

void Impactors::collide(Impactor &impactor, double dt, const Field &u, const Field &v)
{
  const int dim = points_.dim();
  impactor.center = impactor.center + dt * impactor.velocity;

  // The points take the normal velocity that the impactor has afterwards, which holds for any ratio
  // of masses: (M + Σ m n⊗n) ΔV = Σ m n n·(v − V). The sums are over m/M.
  TileSums sums(points_, 12);
  std::vector<std::size_t> first_push(pushes_.size());
  points_.for_each_tile([&](const Tile &tile) {
    const auto displacement = on_tile(u, tile, dim);
    const auto velocity = on_tile(v, tile, dim);
    first_push[tile.index] = pushes_[tile.index].size();
    tile.for_each_point(
        cells_near(impactor, dt, tile, u, v), [&](const Cell &cell, std::uint32_t point) {
          const Position x =
              centre_of(points_.grid(), cell) - impactor.center + displacement.at(point, dim);
          const Position approach = velocity.at(point, dim) - impactor.velocity;
          const std::optional<Contact> contact = find_contact(impactor, x - dt * approach, x);
          if (!contact)
            return;
          const Position &n = contact->normal;
          const Materials &materials = body_.materials();
          const double mass = *materials.given(materials.at(tile.place.first + point)).density *
                              point_volume(points_.grid());
          const Push &push =
              pushes_[tile.index].emplace_back(Push{point, n, contact->position - x, mass, 0, 0});
          add_at(displacement, point, dim, push.displacement);
          const std::array<double, 4> factors{n[0], n[1], n[2], dot(n, approach)};
          for (std::size_t i = 0; i < 12; ++i)
            sums.of(tile)[i] += push.mass / impactor.mass * factors[i / 3] * n[i % 3];
        });
  });
  std::vector<Position> system = sums.vector_totals();
  for (int a = 0; a < 3; ++a)
    system[a][a] += 1;
  impactor.velocity = impactor.velocity + solve(system);

  for (const Tile &tile : points_.tiles())
    for (std::size_t i = first_push[tile.index]; i < pushes_[tile.index].size(); ++i) {
      Push &push = pushes_[tile.index][i];
      const auto velocity = on_tile(v, tile, dim);
      const double before = dot(push.normal, velocity.at(push.point, dim));
      const double after = dot(push.normal, impactor.velocity);
      push.speed_change = after - before;
      add_at(velocity, push.point, dim, push.speed_change * push.normal);
      push.energy = push.mass / 2 * (after * after - before * before);
    }
}

void Impactors::add_state(StateTable &table)
{
  for (std::size_t i = 0; i < impactors_.size(); ++i)
    for (int a = 0; a < 3; ++a) {
      table.numbers[concat("impactor_", i, "_", "xyz"[a])] = &impactors_[i].center[a];
      table.numbers[concat("impactor_", i, "_v", "xyz"[a])] = &impactors_[i].velocity[a];
      table.numbers[concat("history_impactor_", i, "_v", "xyz"[a])] = &reported_velocities_[i][a];
    }
}

void Impactors::add_columns(Row &row, double interval) const
{
  for (std::size_t i = 0; i < impactors_.size(); ++i) {
    const Impactor &impactor = impactors_[i];
    const Position lost = reported_velocities_[i] - impactor.velocity;
    row.add(impactor.name + "_f", interval > 0 ? (impactor.mass / interval) * lost : Position{},
            points_.dim());
    row.add(impactor.name + "_v", impactor.velocity, points_.dim());
  }
}

void Impactors::close_row()
{
  for (std::size_t i = 0; i < impactors_.size(); ++i)
    reported_velocities_[i] = impactors_[i].velocity;
}
} // namespace perideal
