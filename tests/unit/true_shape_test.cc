#include "base/text.h"
#include "model/true_shape.h"
#include "support/test.h"

namespace perideal::testing
{
namespace
{
/// Gives the outward normal and the depth of the surface that is nearest to a place.
using ExactSurface = std::function<SurfacePlane(const Position &)>;

/// Compares the points that have one face and lie away from the grid's faces with the exact
/// surface.
void expect_surface(const Problem &problem, const ExactSurface &exact, double tolerance)
{
  const System system = build(problem);
  const TrueShape shape(*system.body, problem.geometry, problem.materials, problem.cracks,
                        problem.interfaces);
  const Grid &grid = problem.grid;
  Box inner = cells_of(grid).grown(-2 * diagonal_step(grid.dimension));
  for (const GridFace &mirror : problem.geometry.symmetry)
    inner.lower[mirror.axis] = 0;
  int count = 0;
  for (const Tile &tile : system.body->points().tiles())
    tile.for_each_point(inner, [&](const Cell &cell, std::uint32_t) {
      const SurfacePlane wanted = exact(centre_of(grid, cell));
      const std::vector<SurfacePlane> &planes = shape.faces_at(tile, cell).planes;
      // A point within half a cell of a surface has an adjacent cell beyond it.
      if (planes.empty() && wanted.depth > 0.5)
        return;
      ++count;
      ASSERT_EQ(planes.size(), 1U);
      EXPECT_LT(norm(planes[0].normal - wanted.normal), tolerance);
      EXPECT_NEAR(planes[0].depth, wanted.depth, tolerance);
      EXPECT_NEAR(planes[0].curvature, wanted.curvature, tolerance);
    });
  EXPECT_GT(count, 5);
}

Problem cube_of(int dim)
{
  return with_defaults(box_problem({14, 14, dim == 3 ? 14 : 1}));
}
} // namespace

TEST(TrueShape, PlaneOfARegionACrackOrAJointIsKnownAtAnyAngle)
{
  for_seeds(12, [](int seed) {
    Random random(seed);
    const int dim = 2 + seed % 2;
    Problem problem = cube_of(dim);
    const Position normal = unit(random.vector(dim, 1));
    const Position origin = 7. * diagonal_step(dim) + random.vector(dim, 1);
    const auto height = [=](const Position &x) { return dot(x - origin, normal); };
    const Function below = of_position([=](const Position &x) { return height(x) < 0; });
    const Position along = 40. * unit(cross(normal, {0, 0, 1}));
    const Position aside = cross(normal, along);
    if (seed % 3 == 0)
      problem.geometry.region = below;
    else if (seed % 3 == 1) {
      problem.materials.push_back(material_of("lower", below, 1, 1));
      problem.interfaces.emplace_back().materials = {problem.materials[0].name, "lower"};
      problem.interfaces[0].bonded = false;
    } else if (dim == 2)
      problem.cracks = {{"cut", {origin - along, origin + along}}};
    else
      problem.cracks = {{"cut", {origin - along, origin - aside, origin + along, origin + aside}}};
    expect_surface(
        problem,
        [&](const Position &x) {
          return SurfacePlane{-std::copysign(1., height(x)) * normal, std::abs(height(x))};
        },
        1e-6);
  });
}

TEST(TrueShape, BallsAndHolesAreRoundAlsoAcrossMirrors)
{
  for_seeds(8, [](int seed) {
    Random random(seed);
    const int dim = 2 + seed % 2;
    const double sign = seed % 4 < 2 ? 1 : -1;
    Problem problem = cube_of(dim);
    Position centre = 7. * diagonal_step(dim) + random.vector(dim, 0.5);
    if (seed >= 4) {
      problem.geometry.symmetry = {{0, -1}};
      centre[0] = 0;
    }
    const double radius = random.real(4, 5);
    problem.geometry.region =
        of_position([=](const Position &x) { return sign * (radius - norm(x - centre)) > 0; });
    // Each of the two refinements leaves at most a quarter of an error of up to 10°.
    expect_surface(
        problem,
        [&](const Position &x) {
          return SurfacePlane{sign * unit(x - centre), sign * (radius - norm(x - centre)),
                              sign / radius};
        },
        0.02);
  });
}
} // namespace perideal::testing
