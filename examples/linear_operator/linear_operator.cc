// perideal's operators in your own SolverCG. README.md has the problem and the results.

#include <perideal/coupling/point_mesh.h>
#include <perideal/library/solid.h>

#include <deal.II/lac/solver_cg.h>
#include <deal.II/numerics/data_out.h>

#include <fstream>
#include <iostream>

namespace
{
constexpr double applied_stress = 100e6;

// A Problem is plain data, with a member for each section of a deck. Where a deck has an expression
// it has a Function, which is told what it depends on so that it is evaluated no more than needed.
perideal::Function region(const std::function<bool(double, double)> &holds)
{
  return {[=](const perideal::Position &x, double) { return holds(x[0], x[1]) ? 1 : 0; },
          perideal::Function::Varies::in_space};
}

perideal::Problem plate_with_hole()
{
  perideal::Problem problem;
  problem.grid = {2, {-0.1, -0.05}, 5e-4, {400, 200, 1}};
  problem.geometry.region = region([](double x, double y) { return std::hypot(x, y) > 0.01; });
  problem.materials.emplace_back().elastic_modulus = 200e9;

  perideal::Constraint &wall = problem.constraints.emplace_back();
  wall.region = region([](double x, double) { return x < -0.0985; });
  wall.components = {0, 0};

  perideal::Load &pull = problem.loads.emplace_back();
  pull.kind = perideal::Load::Kind::traction;
  pull.face = {0, +1};
  pull.region = region([](double x, double) { return x > 0.09; });
  pull.components = {applied_stress, 0};
  return problem;
}

// The point mesh has a cell around each point, in their order, so what a Solid knows of its points
// is cell data for a DataOut. A vector holds all x components, and then all y components.
void write(const perideal::Solid &solid, const perideal::Vector &u,
           const dealii::Vector<double> &stress)
{
  dealii::Triangulation<2> mesh;
  perideal::create_point_mesh(solid, mesh);
  const dealii::Vector<double> ux(u.begin(), u.begin() + solid.n_points());
  const dealii::Vector<double> uy(u.begin() + solid.n_points(), u.end());

  dealii::DataOut<2> out;
  out.attach_triangulation(mesh);
  out.add_data_vector(ux, "ux");
  out.add_data_vector(uy, "uy");
  out.add_data_vector(stress, "stress_ratio");
  out.build_patches();
  std::ofstream file("solution.vtu");
  out.write_vtu(file);
}
} // namespace

int main(int argc, char **argv)
try {
  // Your program starts MPI and sets the number of threads. This one has the body on one rank.
  const dealii::Utilities::MPI::MPI_InitFinalize mpi(argc, argv);
  perideal::Solid solid(plate_with_hole());

  // No matrix is assembled: both are LinearOperators, and may be added, scaled and inverted as any.
  const perideal::Vector right = solid.right_hand_side();
  perideal::Vector u;
  solid.initialize_vector(u);
  dealii::SolverControl control(100, 1e-8 * right.l2_norm());
  dealii::SolverCG<perideal::Vector>(control).solve(solid.constrained_stiffness(), u, right,
                                                    solid.preconditioner());

  dealii::Vector<double> ratio(solid.n_points());
  const auto stresses = solid.stress(u);
  std::transform(stresses.begin(), stresses.end(), ratio.begin(),
                 [](const auto &stress) { return stress[0] / applied_stress; });
  write(solid, u, ratio);

  double beside_hole = 0;
  const std::vector<perideal::Position> positions = solid.positions();
  for (unsigned int i = 0; i < ratio.size(); ++i)
    if (std::abs(positions[i][0]) < 0.01)
      beside_hole = std::max(beside_hole, ratio[i]);
  std::cout << "unknowns: " << u.size() << "\niterations: " << control.last_step()
            << "\nstress concentration: " << beside_hole << "\n";
} catch (const std::exception &error) {
  std::cerr << error.what() << "\n";
  return 1;
}
