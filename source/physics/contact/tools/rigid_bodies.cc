#include "physics/contact/tools/rigid_bodies.h"

#include "base/text.h"

#include <perideal/base/errors.h>

namespace perideal
{
namespace
{
/// How deep a sound contact lets a point into a tool, in cells.
constexpr double deepest_pressing = 0.1;

/// The position of a point that lies more than `cells` deep in an impactor, if there is one.
std::optional<Position> point_inside(const Impactor &impactor, const PointSet &points,
                                     const Vector &u, double cells)
{
  const Grid &grid = points.grid();
  std::vector<std::optional<Position>> found(points.tiles().size());
  points.for_each_tile([&](const Tile &tile) {
    const auto displacement = on_tile(u, tile, grid.dimension);
    tile.for_each_point([&](const Cell &cell, std::uint32_t point) {
      const Position x = centre_of(grid, cell) + displacement.at(point, grid.dimension);
      if (depth_in(impactor, x - impactor.center) > cells * grid.spacing && !found[tile.index])
        found[tile.index] = x;
    });
  });
  std::vector<Position> all;
  for (const std::optional<Position> &x : found)
    if (x)
      all.push_back(*x);
  all = points.communicator().concatenate(std::move(all));
  return all.empty() ? std::nullopt : std::optional(all[0]);
}
} // namespace

RigidBodies::RigidBodies(const Body &body, const Constraints &constraints,
                         std::vector<Impactor> given)
    : body_(body), held_(constraints.held_components()), given_(std::move(given)),
      impactors_(given_)
{
  for (std::size_t i = 0; i < impactors_.size(); ++i) {
    impactors_[i].center = centre_at(i, 0);
    for (Position *const direction : {&impactors_[i].axis, &impactors_[i].normal})
      if (norm(*direction) > 0)
        *direction = unit(*direction);
  }
}

Position RigidBodies::centre_at(std::size_t index, double t) const
{
  const Impactor &given = given_[index];
  Position centre = given.center;
  for (int a = 0; a < 3 && given.displacement; ++a)
    centre[a] += (*given.displacement)[a]({}, t);
  if (!std::isfinite(norm(centre)))
    throw RunError(concat("Impactors/", given.name, "/Displacement is not finite at t = ", t, "."));
  return centre;
}

void RigidBodies::check_clear_of(const Impactor &impactor, const Vector &u, bool may_press) const
{
  if (const std::optional<Position> x =
          point_inside(impactor, body_.points(), u, may_press ? deepest_pressing : 1e-6))
    throw InputError("Impactors/" + impactor.name + "/Center",
                     concat("the impactor starts inside the body: it holds the point ",
                            as_text(*x, body_.dim()), ", at a depth of ",
                            rounded(depth_in(impactor, *x - impactor.center), 3), ". Move it back",
                            impactor.shape == Impactor::Shape::plane
                                ? ", or let its Normal point to the body."
                                : "."));
}

void RigidBodies::describe(Remarks &remarks) const
{
  for (const Impactor &impactor : impactors_)
    if (impactor.shape == Impactor::Shape::cylinder && impactor.length <= body_.grid().spacing)
      remarks.warnings.push_back(
          "Impactors/" + impactor.name +
          "/Length: is no more than the spacing, so the cylinder's side can slip between the "
          "points. Use a finer grid if it strikes with its side.");
}

void RigidBodies::inspect(const Vector &u, double t, Remarks &remarks)
{
  for (const Impactor &tool : impactors_)
    if (warnings_ == 0 && is_driven(tool))
      if (const std::optional<Position> x =
              point_inside(tool, body_.points(), u, deepest_pressing)) {
        ++warnings_;
        remarks.warnings.push_back(concat(
            "Impactors/", tool.name, ": at t = ", t, " it has run over the point at ",
            as_text(*x, body_.dim()),
            ", which a constraint or another tool holds. Its force means little from here on."));
      }
}

void RigidBodies::report_miss(const Impactor &impactor, Remarks &remarks) const
{
  if (warnings_ == 0)
    remarks.findings.push_back(concat(
        "The impactor '", impactor.name, "' never touched the body",
        body_.n_broken_bonds() == 0 ? ", so it broke nothing" : "", ". Its centre has come to ",
        as_text(impactor.center, body_.dim()), ": check its Center and ",
        is_driven(impactor) ? "Displacement" : "Velocity", ", and the length of the run."));
}

void RigidBodies::add_vector(StateTable &table, const std::string &prefix, Position &vector)
{
  for (int a = 0; a < 3; ++a)
    table.numbers[prefix + "xyz"[a]] = &vector[a];
}
} // namespace perideal
