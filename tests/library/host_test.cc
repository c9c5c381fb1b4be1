#include "base/text.h"
#include "library/vectors.h"

#include <perideal/coupling/point_mesh.h>
#include <perideal/grid/geometry_source.h>
#include <perideal/library/problem_entries.h>
#include <perideal/library/trilinos.h>
#include <perideal/simulation/program.h>
#include <perideal/solvers/linear_solver.h>

#include <deal.II/base/parameter_handler.h>
#include <deal.II/lac/solver_cg.h>

#include <fstream>

namespace perideal::testing
{
namespace
{
/// u_a = 1e-3 t x_a
class Swelling : public dealii::Function<2>
{
public:
  Swelling() : dealii::Function<2>(2) {}
  double value(const dealii::Point<2> &x, unsigned int a) const override
  {
    return 1e-3 * get_time() * x[a];
  }
};

class Rectangle : public GeometrySource
{
public:
  std::array<Position, 2> corners(double) const override
  {
    return {Position{}, Position{20, 8, 0}};
  }

  void paint(const Grid &grid, const Painter &painter) const override
  {
    for (int y = 0; y < grid.points[1]; ++y)
      painter({0, y, 0}, grid.points[0], 7);
  }
};
} // namespace

TEST(SharedLibrary, HostsFunctionsDriveAnEquilibriumThatItsOwnSolverFinds)
{
  // Heating and a grip that both ask for the same swelling leave no stress.
  Swelling swelling;
  dealii::Functions::ConstantFunction<2> temperature(20);
  Problem problem = with_defaults(box_problem({300, 200, 1}));
  problem.materials[0].thermal_expansion = 1e-4;
  problem.model.temperature_change = function_of(temperature);
  clamp(problem);
  const VectorFunction grip = vector_function_of(swelling);
  problem.constraints[0].components = {grip[0], grip[1], {}};
  const Solid solid(problem, MPI_COMM_WORLD);

  const Vector u = equilibrium_of(solid, 2, 50);
  EXPECT_LT(relative_distance(
                u, field_on(solid, 2, [](const Position &x, int a) { return 2e-3 * x[a]; })),
            1e-7);
  for (const std::array<double, 6> &stress : solid.stress(u))
    ASSERT_LT(std::abs(stress[0]) + std::abs(stress[3]), 1e-8);
}

TEST(SharedLibrary, TrilinosMatrixAndVectorsGiveTheOperatorsProduct)
{
  using TrilinosVector = dealii::TrilinosWrappers::MPI::Vector;
  Problem shared = box_problem({300, 70, 1}, 2);
  for (const Problem &problem : {shared, state_based(shared, 0.1), random_model(0), random_model(3),
                                 random_model(10), state_based(box_problem({7, 6, 3}, 1.8), 0.4)}) {
    const Solid solid(problem, MPI_COMM_WORLD);
    const Vector u = wavy_field(solid, problem.grid.spacing);
    const Vector expected = image_of(solid.stiffness(), u);
    dealii::TrilinosWrappers::SparseMatrix matrix;
    assemble_stiffness(solid, matrix);

    const auto x = converted<TrilinosVector>(u);
    const auto stiffness = on_vectors<TrilinosVector>(solid.stiffness());
    TrilinosVector y;
    stiffness.reinit_range_vector(y, false);
    matrix.vmult(y, x);
    stiffness.vmult_add(y, x);
    Vector twice = u;
    copy_values(y, twice);
    twice /= 2;
    EXPECT_LT(relative_distance(twice, expected), 1e-11);
  }
}

TEST(Library, MassAndStiffnessComposeOnPlainVectors)
{
  Problem problem = box_problem({9, 6, 5});
  problem.materials.push_back(
      material_of("heavy", of_position([](const Position &x) { return x[0] > 4; }), 1, 3));
  const Solid solid(problem);
  using Plain = dealii::Vector<double>;
  const auto shift =
      converted<Plain>(field_on(solid, 3, [](const Position &, int a) { return a; }));
  Plain force(shift.size());
  (on_vectors<Plain>(solid.stiffness()) + 2. * on_vectors<Plain>(solid.mass())).vmult(force, shift);
  const std::vector<int> materials = solid.materials();
  for (unsigned int i = 0; i < force.size(); ++i)
    ASSERT_NEAR(force[i], (materials[i % materials.size()] == 0 ? 2 : 6) * shift[i], 1e-12);
  EXPECT_EQ(std::count(materials.begin(), materials.end(), 1), 150);
}

TEST(Library, PointMeshHasACellAroundEachPoint)
{
  const Solid solid(random_problem(1));
  dealii::Triangulation<3> mesh;
  create_point_mesh(solid, mesh);
  const std::vector<Position> positions = solid.positions();
  ASSERT_EQ(mesh.n_active_cells(), positions.size());
  for (const auto &cell : mesh.active_cell_iterators())
    for (int a = 0; a < 3; ++a)
      ASSERT_NEAR(cell->center()[a], positions[cell->active_cell_index()][a],
                  1e-9 * solid.grid().spacing);

  // And the mesh gives the points back.
  Problem again = random_problem(1);
  again.geometry.region = 1;
  again.geometry.source = geometry_of(mesh);
  EXPECT_EQ(Solid(again).positions(), positions);
}

TEST(Library, EntriesLiveInTheHostsParameterHandler)
{
  const std::string file = "host_test.prm";
  std::ofstream(file) << "set Own = 4\nsubsection Patch\ninclude " PERIDEAL_SOURCE_DIRECTORY
                         "/tests/unit/everything.prm\nend\n";
  dealii::ParameterHandler handler;
  handler.declare_entry("Own", "0");
  for (const char *key : {"Format", "Probes", "Checkpoint interval"}) {
    handler.enter_subsection("Patch");
    handler.enter_subsection("Output");
    handler.declare_entry(key, "");
    handler.leave_subsection();
    handler.leave_subsection();
  }
  const ProblemEntries entries = ProblemEntries::for_file(handler, {"Patch"}, file);
  handler.parse_input(file);
  std::filesystem::remove(file);

  const Problem problem = entries.read();
  EXPECT_EQ(handler.get_integer("Own"), 4);
  EXPECT_EQ(problem.model.horizon_in_spacings, 2.1);
  EXPECT_EQ(problem.materials.at(1).elastic_modulus, 2);
  EXPECT_EQ(Solid(problem).n_points(), 18 * 12 - 4);

  handler.parse_input_from_string(
      "subsection Patch\nsubsection Model\nset Quadrature = rump\nend\nend");
  EXPECT_THROW(entries.read(), InputError);
}

TEST(Library, DeckChoosesWhatTheHostHasRegistered)
{
  static int solves = 0;
  register_operator("doubled", [](const Solid &solid) { return 2. * solid.stiffness(); });
  register_geometry_source("rectangle", [](const std::filesystem::path &, int) {
    return std::make_shared<Rectangle>();
  });
  register_solver("flexible", [](dealii::SolverControl &control, const LinearOperator &matrix,
                                 Vector &u, const Vector &right,
                                 const LinearOperator &preconditioner) {
    ++solves;
    dealii::SolverFlexibleCG<Vector>(control).solve(matrix, u, right, preconditioner);
  });
  EXPECT_THROW(register_operator("FFT", [](const Solid &solid) { return solid.stiffness(); }),
               std::invalid_argument);

  const auto probe = [](const char *solver, const char *force) {
    const char *const deck = PERIDEAL_SOURCE_DIRECTORY "/tests/program/decks/bar.prm";
    const std::vector<const char *> arguments{"host",
                                              deck,
                                              "--quiet",
                                              "--output",
                                              "host_test",
                                              "--set",
                                              "Geometry/File=none.rectangle",
                                              "--set",
                                              "Materials/steel/Label=7",
                                              "--set",
                                              solver,
                                              "--set",
                                              force};
    EXPECT_EQ(run_program(static_cast<int>(arguments.size()), arguments.data()), 0);
    std::ifstream history("host_test/history.csv");
    std::string last;
    for (std::string line; std::getline(history, line);)
      last = line;
    std::filesystem::remove_all("host_test");
    return std::stod(split(last, ',').at(9));
  };
  EXPECT_NEAR(probe("Solver/Type=cg", "Solver/Operator=auto") /
                  probe("Solver/Type=flexible", "Solver/Operator=doubled"),
              2, 1e-6);
  EXPECT_GT(solves, 0);
}
} // namespace perideal::testing
