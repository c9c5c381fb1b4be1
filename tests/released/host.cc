// A program written against release 0.1.0. It includes every public header of that release, calls
// every public function and fills every public struct by position.
//
// This file is frozen: if it no longer compiles or passes, the programs of users are broken too.
// A struct may gain members only at its end, each with a default initializer.

#include <perideal/base/errors.h>
#include <perideal/base/function.h>
#include <perideal/base/vector.h>
#include <perideal/coupling/point_mesh.h>
#include <perideal/coupling/schwarz_coupling.h>
#include <perideal/coupling/transfer.h>
#include <perideal/grid/geometry_source.h>
#include <perideal/grid/parameters.h>
#include <perideal/library/adapters.h>
#include <perideal/library/problem_entries.h>
#include <perideal/library/solid.h>
#include <perideal/library/trilinos.h>
#include <perideal/library/velocity_verlet.h>
#include <perideal/loading/parameters.h>
#include <perideal/model/parameters.h>
#include <perideal/simulation/problem.h>
#include <perideal/simulation/program.h>
#include <perideal/solvers/linear_solver.h>
#include <perideal/solvers/parameters.h>

#include <deal.II/base/parameter_handler.h>
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/fe/mapping_q.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/lac/solver_cg.h>

#include <fstream>
#include <iostream>
#include <numeric>

using namespace perideal;

namespace
{
int n_failures = 0;

void check(bool holds, const char *claim, int line)
{
  if (holds)
    return;
  ++n_failures;
  std::cerr << "host.cc:" << line << ": this does not hold: " << claim << "\n";
}

#define CHECK(...) check((__VA_ARGS__), #__VA_ARGS__, __LINE__)

/// Whether two numbers agree to a relative tolerance. The default leaves room for rounding only.
bool agree(double found, double expected, double tolerance = 1e-10)
{
  return std::abs(found - expected) <= tolerance * std::abs(expected);
}

bool agree(Vector found, const Vector &expected, double tolerance = 1e-10)
{
  found -= expected;
  return found.l2_norm() <= tolerance * expected.l2_norm();
}

template <typename Error, typename Work>
bool throws(const Work &work)
{
  try {
    work();
  } catch (const Error &) {
    return true;
  }
  return false;
}

Vector product(const LinearOperator &map, const Vector &x)
{
  Vector y;
  map.reinit_range_vector(y, false);
  map.vmult(y, x);
  return y;
}

/// The displacement of a uniform expansion by `strain`.
Vector expansion(const Solid &solid, double strain)
{
  const std::vector<Position> positions = solid.positions();
  Vector u;
  solid.initialize_vector(u);
  for (unsigned int i = 0; i < u.size(); ++i)
    u.local_element(i) = strain * positions[i % positions.size()][i / positions.size()];
  return u;
}

/// Selects the points whose largest coordinate, in magnitude, exceeds `limit`.
Function beyond(double limit)
{
  return {[limit](const Position &x, double) {
            return std::max({std::abs(x[0]), std::abs(x[1]), std::abs(x[2])}) > limit ? 1. : 0.;
          },
          Function::Varies::in_space};
}

/// A centred square or cube of unit cells, with a unit modulus and a density of 2.
Problem centred_box(int dim, int side)
{
  Problem problem;
  const double corner = -side / 2.;
  problem.grid = {
      dim, {corner, corner, dim == 3 ? corner : 0}, 1, {side, side, dim == 3 ? side : 1}};
  problem.model.horizon_in_spacings = 2.015;
  problem.materials = {{"only", 1, 1, {}, 2, {}}};
  return problem;
}

/// The displacement u = 0.001 t x, as one of deal.II's functions.
template <int dim>
class Swelling : public dealii::Function<dim>
{
public:
  Swelling() : dealii::Function<dim>(dim) {}

  double value(const dealii::Point<dim> &x, unsigned int a) const override
  {
    return 1e-3 * this->get_time() * x[a];
  }
};

/// A host's own part: a strip of 12 by 4, with the label 7.
class Strip : public GeometrySource
{
public:
  std::array<Position, 2> corners(double) const override
  {
    return {Position{}, Position{12, 4, 0}};
  }

  void paint(const Grid &grid, const Painter &painter) const override
  {
    for (int y = 0; y < grid.points[1]; ++y)
      painter({0, y, 0}, grid.points[0], 7);
  }
};

void check_functions_and_errors()
{
  const Function::Formula formula = [](const Position &x, double t) { return x[0] + 10 * t; };
  const Function both(formula, Function::Varies::in_space_and_time);
  CHECK(both({1, 0, 0}) == 1 && both({1, 0, 0}, 2) == 21);
  CHECK(both.varies_in_space() && both.varies_in_time() && !both.is_zero());
  CHECK(!Function(formula, Function::Varies::in_time).varies_in_space());
  CHECK(!Function(formula, Function::Varies::in_space).varies_in_time());
  CHECK(Function().is_zero() && Function(formula, Function::Varies::never).is_zero());

  const InputError error("Grid/Points", "is wrong");
  const std::runtime_error &general = error;
  CHECK(error.entry() == "Grid/Points" && error.cause() == "is wrong");
  CHECK(std::string(general.what()) == "Grid/Points: is wrong");
  CHECK(throws<std::runtime_error>([] { throw RunError("failed"); }));

  Problem problem = centred_box(2, 6);
  problem.materials[0].elastic_modulus = -1;
  std::string entry;
  try {
    const Solid refused(problem);
  } catch (const InputError &refusal) {
    entry = refusal.entry();
  }
  CHECK(entry == "Materials/only/Elastic modulus");
}

/// Each member gets a value that its neighbours lack, so that any change of their order shows.
void check_order_of_members()
{
  const auto strip = std::make_shared<Strip>();
  const Grid grid{2, {1, 2, 0}, 0.5, {24, 8, 1}, 3};
  CHECK(grid.dimension == 2 && grid.lower_corner[1] == 2 && grid.spacing == 0.5 &&
        grid.points[0] == 24 && grid.thickness == 3);

  const Geometry geometry{4, false, strip};
  CHECK(geometry.region({}) == 4 && !geometry.cut_bonds_across_gaps && geometry.source == strip);

  const Model model{ModelType::state_based,
                    Kinematics::linear,
                    Plane::strain,
                    2.5,
                    [](double q) { return 2 - q; },
                    Quadrature::ramp,
                    SurfaceCorrection::volume,
                    5};
  CHECK(model.type == ModelType::state_based && model.kinematics == Kinematics::linear &&
        model.plane == Plane::strain && model.horizon_in_spacings == 2.5 &&
        model.influence(0.5) == 1.5 && model.quadrature == Quadrature::ramp &&
        model.surface_correction == SurfaceCorrection::volume && model.temperature_change({}) == 5);

  const Strength by_stretch{0.01, std::nullopt};
  const Strength by_energy{std::nullopt, 0.02};
  CHECK(by_stretch.critical_stretch == 0.01 && by_energy.fracture_energy == 0.02);

  const Material glass{"glass", 6, 70, 0.2, 2.5, by_stretch, 1e-5, 7};
  CHECK(glass.name == "glass" && glass.region({}) == 6 && glass.elastic_modulus == 70 &&
        glass.poisson_ratio == 0.2 && glass.density == 2.5 &&
        glass.strength.critical_stretch == 0.01 && glass.thermal_expansion == 1e-5 &&
        glass.label == 7);
  const Material steel{"steel", beyond(9), 200, 0.3, 8, by_energy, 0, 7};

  const Interface glue{"glue", {"glass", "steel"}, by_energy};
  CHECK(glue.name == "glue" && glue.materials[1] == "steel" &&
        glue.strength.fracture_energy == 0.02);

  const Crack notch{"notch", {{5, 1, 0}, {5, 3, 0}}};
  CHECK(notch.name == "notch" && notch.vertices[1][1] == 3);

  const FractureParameters fracture{8, false};
  CHECK(fracture.no_fail_region({}) == 8 && !fracture.screening);

  const InitialConditions initial{{1, 2, 0}, {3, 4, 0}};
  CHECK(initial.displacement[1]({}) == 2 && initial.velocity[1]({}) == 4);

  const Constraint grip{"grip", beyond(12), Constraint::Kind::velocity, {std::nullopt, 9, {}}};
  CHECK(grip.name == "grip" && grip.region({13, 0, 0}) == 1 &&
        grip.kind == Constraint::Kind::velocity && !grip.components[0] &&
        grip.components[1].value_or(0)({}) == 9);

  const Load pull{"pull", 10, Load::Kind::traction, {11, 12, 0}, Load::Face{1, -1}};
  CHECK(pull.name == "pull" && pull.region({}) == 10 && pull.kind == Load::Kind::traction &&
        pull.components[1]({}) == 12 && pull.face.axis == 1 && pull.face.sign == -1);

  const Impactor punch{"punch", Impactor::Shape::cylinder, {6, 20, 0}, 2, 30, {0, -4, 0}, {0, 1, 0},
                       5};
  CHECK(punch.name == "punch" && punch.shape == Impactor::Shape::cylinder &&
        punch.center[1] == 20 && punch.radius == 2 && punch.mass == 30 && punch.velocity[1] == -4 &&
        punch.axis[1] == 1 && punch.length == 5);

  const SolverParameters solver{"adr", "stencil", 0.1, 13, 14., 1e-6, 15};
  CHECK(solver.type == "adr" && solver.force_operator == "stencil" && solver.time_step == 0.1 &&
        solver.steps == 13 && solver.end_time == 14. && solver.tolerance == 1e-6 &&
        solver.maximum_iterations == 15);

  const Solid::Entry entry{1, 2, 3.5};
  CHECK(entry.row == 1 && entry.column == 2 && entry.value == 3.5);

  const SchwarzCoupling<2>::Solution solution{Vector(1), Vector(2), 3};
  CHECK(solution.on_mesh.size() == 1 && solution.on_points.size() == 2 && solution.iterations == 3);

  const Problem problem{grid,   geometry, model,    {glass, steel},
                        {glue}, {notch},  fracture, initial,
                        {grip}, {pull},   {punch},  {"verlet", "stencil", {}, 1, {}}};
  CHECK(problem.grid.thickness == 3 && problem.geometry.source == strip &&
        problem.model.plane == Plane::strain && problem.materials.size() == 2 &&
        problem.interfaces.size() == 1 && problem.cracks.size() == 1 &&
        !problem.fracture.screening && problem.initial_conditions.velocity[0]({}) == 3 &&
        problem.constraints.size() == 1 && problem.loads.size() == 1 &&
        problem.impactors.size() == 1 && problem.solver.steps == 1);

  const Solid solid(problem);
  const std::vector<int> materials = solid.materials();
  CHECK(solid.n_points() == 192 && solid.grid().spacing == 0.5 && solid.point_volume() == 0.75);
  CHECK(std::count(materials.begin(), materials.end(), 1) == 64);
}

/// A program that leaves a member out relies on its default, and on the names of the other choices.
void check_defaults()
{
  const Problem problem{};
  CHECK(problem.grid.dimension == 2 && problem.grid.spacing == 1 && problem.grid.thickness == 1);
  CHECK(problem.geometry.region({}) == 1 && problem.geometry.cut_bonds_across_gaps);
  const Model &model = problem.model;
  CHECK(model.type == ModelType::bond_based && model.kinematics != Kinematics::finite &&
        model.plane == Plane::stress && model.horizon_in_spacings == 3.015 &&
        model.influence(0.5) == 1 && model.temperature_change.is_zero());
  CHECK(model.quadrature == Quadrature::fitted && model.quadrature != Quadrature::full);
  CHECK(model.surface_correction == SurfaceCorrection::folded &&
        model.surface_correction != SurfaceCorrection::none &&
        model.surface_correction != SurfaceCorrection::energy);
  CHECK(problem.fracture.screening && problem.fracture.no_fail_region.is_zero());
  CHECK(problem.solver.type == "verlet" && problem.solver.force_operator == "auto" &&
        problem.solver.tolerance == 1e-8 && problem.solver.maximum_iterations == 100000);
  CHECK(Constraint{}.kind == Constraint::Kind::displacement);
  CHECK(Load{}.kind == Load::Kind::body_force && Impactor{}.shape == Impactor::Shape::sphere);
}

void check_operators()
{
  Problem problem = centred_box(2, 10);
  problem.cracks = {{"notch", {{-6, 0, 0}, {0, 0, 0}}}};
  const Solid solid(problem, MPI_COMM_WORLD);
  // Within two spacings lie 2·90 pairs of neighbours, 2·81 diagonals and 2·80 second neighbours.
  CHECK(solid.n_bonds() == 502);

  const Vector u = expansion(solid, 1e-3);
  const Vector force = product(solid.stiffness(), u);
  const LinearOperator parts = solid.toeplitz_part() + solid.surface_part() + solid.fracture_part();
  CHECK(u * force > 0 && agree(product(-1. * parts, u), force));
  CHECK(product(solid.fracture_part(), u).l2_norm() > 0.1 * force.l2_norm());
  CHECK(agree(product(solid.mass(), u), expansion(solid, 2e-3)));

  Vector sum;
  solid.initialize_vector(sum);
  for (const Solid::Entry &entry : solid.stiffness_entries())
    sum[entry.row] += entry.value * u[entry.column];
  CHECK(agree(sum, force));

  using Plain = dealii::Vector<double>;
  Plain plain(u.size());
  on_vectors<Plain>(solid.stiffness()).vmult(plain, converted<Plain>(u));
  sum = 0;
  copy_values(plain, sum);
  CHECK(agree(sum, force));

  using Distributed = dealii::TrilinosWrappers::MPI::Vector;
  dealii::TrilinosWrappers::SparseMatrix matrix;
  assemble_stiffness(solid, matrix);
  auto twice = converted<Distributed>(force);
  matrix.vmult(twice, converted<Distributed>(u));
  on_vectors<Distributed, Distributed>(solid.stiffness())
      .vmult_add(twice, converted<Distributed>(u));
  copy_values(twice, sum);
  sum /= 2;
  CHECK(agree(sum, force));

  solid.initialize_vector(sum, 5);
  CHECK(sum.size() == 500);
}

/// A rim that swells by 0.002 while heat asks for half of that leaves an elastic strain of 0.001.
void check_equilibrium()
{
  Swelling<2> swelling;
  dealii::Functions::ConstantFunction<2> warmth(10);
  const VectorFunction motion = vector_function_of(swelling);
  CHECK(!vector_function_of(swelling, Function::Varies::in_space)[0].varies_in_time());
  CHECK(function_of(warmth)({}) == 10);

  Problem problem = centred_box(2, 16);
  problem.materials[0].thermal_expansion = 1e-4;
  problem.model.temperature_change = function_of(warmth, 0, Function::Varies::never);
  problem.constraints = {
      {"rim", beyond(4), Constraint::Kind::displacement, {motion[0], motion[1], {}}}};
  Solid solid(problem);
  CHECK(agree(solid.right_hand_side(), solid.right_hand_side(1)));

  const Vector right = solid.right_hand_side(2);
  Vector u;
  solid.initialize_vector(u);
  dealii::SolverControl control(200, 1e-11 * right.l2_norm());
  dealii::SolverCG<Vector>(control).solve(solid.constrained_stiffness(), u, right,
                                          solid.preconditioner());
  CHECK(agree(u, expansion(solid, 2e-3), 1e-8));

  // In plane stress that is E ε / (1 − ν), with ν = 1/3. The stress has single precision.
  const std::vector<Position> positions = solid.positions();
  const auto centre = std::find(positions.begin(), positions.end(), Position{0.5, 0.5, 0});
  const std::array<double, 6> stress = solid.stress(u).at(centre - positions.begin());
  CHECK(agree(stress[0], 1.5e-3, 1e-5) && agree(stress[1], 1.5e-3, 1e-5));
}

void check_fracture()
{
  Problem problem = centred_box(2, 10);
  problem.materials[0].strength = {0.01, {}};
  Solid solid(problem);
  CHECK(solid.break_bonds(expansion(solid, 0.009)) == 0);
  CHECK(solid.break_worst_bonds(expansion(solid, 0.009)) == 0);

  // Moving a corner point outwards along x stretches its three bonds that have an x component by
  // 0.1, 0.05 and 0.05.
  const std::vector<Position> positions = solid.positions();
  const auto corner = static_cast<unsigned int>(
      std::find(positions.begin(), positions.end(), Position{4.5, 4.5, 0}) - positions.begin());
  Vector u = expansion(solid, 0);
  u.local_element(corner) = 0.1;
  CHECK(solid.break_worst_bonds(u, 0.1) == 1);
  CHECK(solid.break_bonds(u) == 2);

  Solid copy = solid;
  CHECK(copy.break_bonds(expansion(solid, 0.011)) == solid.n_bonds() - 3);
  const std::vector<double> damage = solid.damage();
  CHECK(agree(std::accumulate(damage.begin(), damage.end(), 0.), 100, 1e-6));
}

/// Velocity Verlet is exact for a constant acceleration.
void check_time_stepping()
{
  Problem problem = centred_box(2, 10);
  problem.initial_conditions.velocity = {0.5, 0, 0};
  problem.loads = {{"push", 1, Load::Kind::total_force, {20, 0, 0}, {}}};
  const Solid solid(problem);
  const double step = solid.stable_time_step();
  CHECK(0.5 < step && step < 3); // A wave crosses a cell in 1.33.

  VelocityVerlet verlet(solid);
  State y = verlet.initial_state();
  const double t = verlet.evolve_one_time_step(0, step, y);
  CHECK(t == step && agree(y.block(0)[0], 0.5 * t + 0.05 * t * t));
  CHECK(agree(y.block(1)[0], 0.5 + 0.1 * t));

  VelocityVerlet::Rates rates{[](double, const State &state) {
    State rate = state;
    rate = 0;
    rate.block(1).add(0.3);
    return rate;
  }};
  VelocityVerlet::InverseJacobians none;
  dealii::TimeStepping::TimeStepping<State> &method = verlet;
  CHECK(method.evolve_one_time_step(rates, none, t, step, y) == 2 * step);
  CHECK(agree(y.block(1)[0], 0.5 + 0.1 * t + 0.4 * step));
  CHECK(&verlet.get_status() == &method.get_status());
}

/// A uniform expansion passes unchanged between a patch of points and the mesh around it.
template <int dim>
void check_coupling()
{
  dealii::Triangulation<dim> whole;
  dealii::GridGenerator::subdivided_hyper_cube(whole, 5, -10, 10);
  std::set<typename dealii::Triangulation<dim>::active_cell_iterator> hole;
  for (const auto &cell : whole.active_cell_iterators())
    if (cell->center().norm() < 1)
      hole.insert(cell);
  dealii::Triangulation<dim> frame;
  dealii::GridGenerator::create_triangulation_with_removed_cells(whole, hole, frame);
  dealii::DoFHandler<dim> dofs(frame);
  dofs.distribute_dofs(dealii::FESystem<dim>(dealii::FE_Q<dim>(1), dim));

  Vector exact(dofs.n_dofs());
  dealii::IndexSet border(dofs.n_dofs());
  for (const auto &cell : dofs.active_cell_iterators())
    for (const unsigned int v : cell->vertex_indices())
      for (int a = 0; a < dim; ++a) {
        exact[cell->vertex_dof_index(v, a)] = 1e-3 * cell->vertex(v)[a];
        if (cell->vertex(v).norm() < 4)
          border.add_index(cell->vertex_dof_index(v, a));
      }

  Problem problem = centred_box(dim, 20);
  problem.constraints = {{"rim", beyond(6), Constraint::Kind::displacement, {0., 0., {}}}};
  if (dim == 3)
    problem.constraints[0].components[2] = 0.;
  const Solid patch(problem, MPI_COMM_WORLD);
  const Vector u = expansion(patch, 1e-3);

  const dealii::MappingQ<dim> mapping(1);
  const Transfer<dim> transfer(patch, dofs, &mapping);
  CHECK(agree(product(transfer.to_mesh(), u), exact));
  CHECK(transfer.dofs_reached().n_elements() == dofs.n_dofs());
  const Vector on_points = product(Transfer<dim>(patch, dofs).to_points(), exact);
  const auto in_hole = static_cast<unsigned int>(dim * std::pow(4, dim));
  CHECK(transfer.points_reached().n_elements() == u.size() - in_hole);
  CHECK(agree(on_points * u, on_points * on_points, 1e-8));
  CHECK(on_points.l2_norm() > 0.99 * u.l2_norm());

  // The exact field stands in for the host's finite element solver.
  const typename SchwarzCoupling<dim>::MeshSolver solve_mesh = [&](Vector &field) {
    for (unsigned int i = 0; i < field.size(); ++i)
      if (!border.is_element(i))
        field[i] = exact[i];
  };
  const typename SchwarzCoupling<dim>::Solution solution =
      SchwarzCoupling<dim>(patch, "rim", dofs, border).solve(solve_mesh);
  CHECK(agree(solution.on_points, u, 1e-6) && agree(solution.on_mesh, exact, 1e-6));
  SchwarzCoupling<dim> mapped(patch, "rim", dofs, border, &mapping);
  CHECK(agree(mapped.solve(solve_mesh, 1, 1e-6).on_points, u, 1e-4));

  dealii::Triangulation<dim> cells;
  create_point_mesh(patch, cells);
  CHECK(cells.n_active_cells() == patch.n_points());
  problem.geometry.source = geometry_of(frame);
  CHECK(Solid(problem).n_points() == (u.size() - in_hole) / dim);
}

/// It uses spellings that a pattern for numbers or choices would refuse.
const char *const strip_deck = R"(
set Dimension = 2
set Constants = e = 2
subsection Grid
  set Spacing   = 1/2
  set Points    =
  set Thickness = 2*pi
end
subsection Geometry
  set File = part.strip
end
subsection Model
  set Plane = Stress
end
subsection Materials
  subsection only
    set Label           = 3 + 4
    set Elastic modulus = e^2
    set Density         =
  end
end
subsection Constraints
  subsection wall
    set Region       = x < 1.5
    set Displacement = 0; 0
  end
end
subsection Loads
  subsection pull
    set Traction = 1e-3; 0
    set Face     = +X
  end
end
subsection Fracture
  set Screening = FALSE
end
subsection Solver
  set Type  = CG
  set Steps = 4/2
end
)";

void check_entries(const Problem &problem)
{
  CHECK(agree(problem.grid.thickness, 2 * dealii::numbers::PI) && problem.grid.points[0] == 24);
  CHECK(problem.materials.at(0).elastic_modulus == 4 && problem.materials[0].label == 7);
  CHECK(!problem.materials[0].density && !problem.fracture.screening);
  CHECK(problem.solver.type == "cg" && problem.solver.steps == 2);
}

void check_decks(const std::filesystem::path &directory)
{
  const GeometryReader reader = [](const std::filesystem::path &, int) {
    return std::make_shared<Strip>();
  };
  register_geometry_source("strip", reader);
  CHECK(throws<std::invalid_argument>([&] { register_geometry_source("stl", reader); }));
  CHECK(grid_around(*read_geometry_file("part.strip", 2), 2, 0.5).points[1] == 8);
  CHECK(read_geometry_file("part", 2, "strip")->corners(1)[1][0] == 12);

  const std::string nested = directory / "nested.prm";
  std::ofstream(nested) << "subsection Patch" << strip_deck << "end\n";
  dealii::ParameterHandler outer;
  const ProblemEntries found = ProblemEntries::for_file(outer, {"Patch"}, nested);
  outer.parse_input(nested);
  check_entries(found.read());

  const ProblemEntries::Names names{
      {"Materials", {"only"}}, {"Constraints", {"wall"}}, {"Loads", {"pull"}}};
  dealii::ParameterHandler handler;
  const ProblemEntries named(handler, {}, names);
  const ProblemEntries unused(handler, {"Other"}, names, directory);
  handler.parse_input_from_string(strip_deck);
  check_entries(named.read());
  CHECK(throws<InputError>([&] { unused.read(); }));

  // A doubled stiffness halves the displacement, which is else that of a bar: σ L / E.
  static double end_displacement = 0;
  register_operator("doubled", [](const Solid &solid) { return 2. * solid.stiffness(); });
  const LinearSolver own = [](dealii::SolverControl &control, const LinearOperator &matrix,
                              Vector &u, const Vector &right,
                              const LinearOperator &preconditioner) {
    dealii::SolverCG<Vector>(control).solve(matrix, u, right, preconditioner);
    end_displacement = u.linfty_norm();
  };
  register_solver("own", own);
  CHECK(throws<std::invalid_argument>([&] { register_solver("cg", own); }));

  const std::string deck = directory / "strip.prm";
  const std::string output = directory / "output";
  std::ofstream(deck) << strip_deck;
  const std::vector<const char *> arguments{"host",
                                            deck.c_str(),
                                            "--quiet",
                                            "--threads=1",
                                            "--output",
                                            output.c_str(),
                                            "--set=Solver/Type=own",
                                            "--set=Solver/Operator=doubled",
                                            "--set=Solver/Steps=1"};
  CHECK(run_program(static_cast<int>(arguments.size()), arguments.data()) == 0);
  CHECK(std::filesystem::exists(directory / "output" / "summary.json"));
  // The wall and the nonlocal surface shift the ends by up to a spacing, of the 21 between them.
  CHECK(agree(end_displacement, 1e-3 * 10.5 / 4 / 2, 0.1));
}
} // namespace

int main(int argc, char **argv)
{
  try {
    const dealii::Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);
    const std::filesystem::path directory = "released_host_files";
    std::filesystem::remove_all(directory);
    std::filesystem::create_directory(directory);

    check_functions_and_errors();
    check_order_of_members();
    check_defaults();
    check_operators();
    check_equilibrium();
    check_fracture();
    check_time_stepping();
    check_coupling<2>();
    check_coupling<3>();
    check_decks(directory);
  } catch (const std::exception &error) {
    std::cerr << error.what() << "\n";
    return 1;
  }
  return n_failures == 0 ? 0 : 1;
}
