#include "physics/cracks/crack_results.h"

#include "grid/field_place.h"
#include "model/connectivity.h"
#include "physics/cracks/columns.h"

namespace perideal
{
namespace
{
/// The change of the displacement from cell to cell that best fits the bonds of a point, as far as
/// they hold and stay on its side of a crack.
Columns gradient_beside(const Neighbourhood &neighbourhood, const Cell &cell,
                        const CrackPlane &plane, const Position &outward, const double *u)
{
  const Body &body = neighbourhood.body();
  Columns moments{};
  Columns changes{};
  const auto add = [&](const Neighbour &neighbour) {
    const Position offset = 1. * neighbour.bond.offset;
    if (is_parted(neighbour.share) || dot(1. * cell + offset - plane.place, outward) < 0)
      return;
    const Position change = difference_between(body.points(), u, neighbour.p, neighbour.q);
    add_dyad(moments, neighbour.share * offset, offset);
    add_dyad(changes, neighbour.share * change, offset);
  };
  // The links alone will do, unless they leave a direction out, as at the edge of a wedge.
  neighbourhood.for_each_bond_among(
      cell, n_links(body), [](std::uint32_t i) { return i; }, add);
  if (moments[0][0] == 0 || moments[1][1] == 0 || (body.dim() == 3 && moments[2][2] == 0))
    neighbourhood.for_each_bond(cell, add);
  Columns gradient = inverse_of_moments(moments);
  for (Position &column : gradient)
    column = product(changes, column);
  return gradient;
}

/// One side of an element of a crack.
struct Side
{
  Position displacement;
  /// The element's normal as the material has turned it, in any length.
  Position normal;
  double failure_time;
};

/// The lower and the upper side of each element.
std::vector<Side> sides_of(const Body &body, const std::vector<CrackElement> &elements,
                           const Vector &u, const FailureTimes &times)
{
  constexpr std::size_t width = sizeof(Side) / sizeof(double);
  body.fields().exchange(u);
  const Neighbourhoods neighbourhoods(body);
  std::vector<double> numbers(2 * width * elements.size());
  for_each_owned_end(
      body.points(), elements,
      [&](const Tile &tile, std::size_t i, int end, const Cell &cell, const Reflection &image) {
        const CrackPlane plane{image(elements[i].plane.place),
                               image.turned(elements[i].plane.normal)};
        const double side = end == 0 ? -1 : 1;
        Columns gradient =
            gradient_beside(neighbourhoods.of(tile), cell, plane, side * plane.normal, values(u));
        const std::uint32_t point = tile.point_at(cell);
        const Position displacement = on_tile(u, tile, body.dim()).at(point, body.dim()) +
                                      product(gradient, plane.place - 1. * cell);
        for (int a = 0; a < 3; ++a)
          gradient[a] = (body.has_finite_kinematics() ? 1 / body.grid().spacing : 0) * gradient[a] +
                        1. * step_along(a);
        const Side found{image.turned(displacement),
                         image.turned(product(cofactors(gradient), plane.normal)),
                         times.of(tile, point)};
        std::memcpy(&numbers[width * (2 * i + end)], &found, sizeof(Side));
      });
  numbers = body.communicator().merge(std::move(numbers));
  std::vector<Side> sides(2 * elements.size());
  std::memcpy(static_cast<void *>(sides.data()), numbers.data(), sides.size() * sizeof(Side));
  return sides;
}
} // namespace

CrackResults::CrackResults(const CrackSurface &surface, const Vector &u, const FailureTimes &times,
                           double now)
    : grid_(surface.body().grid()), mesh_(grid_, surface.elements())
{
  if (empty())
    return;
  const std::vector<Side> sides = sides_of(surface.body(), mesh_.elements, u, times);
  for (std::size_t i = 0; i < mesh_.elements.size(); ++i) {
    const CrackElement &element = mesh_.elements[i];
    const Side &lower = sides[2 * i];
    const Side &upper = sides[2 * i + 1];
    const Position turned = lower.normal + upper.normal;
    const Position normal = norm(turned) > 0 ? unit(turned) : element.plane.normal;
    const Position jump = upper.displacement - lower.displacement;
    // A state between two results may have elements that have no time yet.
    const double time = std::max(lower.failure_time, upper.failure_time);
    states_.push_back({dot(jump, normal), norm(cross(jump, normal)),
                       0.5 * (lower.displacement + upper.displacement),
                       element.is_typed              ? FailureTimes::never
                       : time == FailureTimes::never ? now
                                                     : time});
  }
}

OutputMesh CrackResults::output_mesh() const
{
  const std::size_t n_nodes = mesh_.nodes.size();
  std::vector<State> sums(n_nodes, {0, 0, {}, FailureTimes::never});
  std::vector<int> counts(n_nodes);
  for (std::size_t corner = 0; corner < mesh_.corners.size(); ++corner) {
    const State &state = states_[corner / mesh_.corners_per_element];
    State &sum = sums[mesh_.corners[corner]];
    ++counts[mesh_.corners[corner]];
    // A node has the earliest time around it, as in the frames.
    const auto [earlier, later] = std::minmax(sum.failure_time, state.failure_time);
    sum = {sum.opening + state.opening, sum.slip + state.slip,
           sum.displacement + state.displacement, earlier == FailureTimes::never ? later : earlier};
  }

  using Kind = NamedField::Kind;
  OutputMesh mesh{grid_.dimension - 1,
                  grid_.dimension,
                  {{"opening", Kind::scalar},
                   {"slip", Kind::scalar},
                   {FailureTimes::field_name, Kind::scalar},
                   {"displacement", Kind::vector}},
                  {},
                  mesh_.corners};
  const auto add = [&](int field, double value) {
    mesh.fields[field].values.push_back(static_cast<float>(value));
  };
  for (std::size_t node = 0; node < n_nodes; ++node) {
    mesh.nodes.push_back(position_of(grid_, mesh_.nodes[node]));
    add(0, sums[node].opening / counts[node]);
    add(1, sums[node].slip / counts[node]);
    add(2, sums[node].failure_time);
    for (const double component : sums[node].displacement)
      add(3, component / counts[node]);
  }
  return mesh;
}

Row CrackResults::row_of(const CrackElement &element, const State &state) const
{
  const Position &normal = element.plane.normal;
  Row row;
  row.add("", position_of(grid_, element.plane.place), grid_.dimension);
  row.add("n", std::copysign(1., normal[largest_axis(normal)]) * normal, grid_.dimension);
  row.add("opening", state.opening);
  row.add(FailureTimes::field_name, state.failure_time);
  row.add("slip", state.slip);
  row.add("area", element.area * point_volume(grid_) / grid_.spacing);
  return row;
}

void CrackResults::for_each_row(const std::function<void(const Row &)> &action) const
{
  for (std::size_t i = 0; i < states_.size(); ++i)
    if (!mesh_.elements[i].is_typed)
      action(row_of(mesh_.elements[i], states_[i]));
}
} // namespace perideal
