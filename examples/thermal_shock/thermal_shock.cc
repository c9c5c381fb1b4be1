// A heat equation cools a ceramic plate, and its temperature drives perideal's cracks. README.md
// has the problem and the results.

#include <perideal/coupling/point_mesh.h>
#include <perideal/library/adapters.h>

#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/lac/solver_cg.h>
#include <deal.II/lac/sparse_direct.h>
#include <deal.II/numerics/data_out.h>
#include <deal.II/numerics/fe_field_function.h>
#include <deal.II/numerics/matrix_creator.h>

#include <fstream>
#include <iostream>

namespace
{
// Alumina, in SI units.
constexpr double length = 0.012;
constexpr double height = 0.004;
constexpr double spacing = 5e-5;
constexpr double diffusivity = 8e-6;
constexpr double quench = 300;
constexpr double time_step = 0.004;
constexpr int n_steps = 25;

// The heat equation of step-26 by implicit Euler, for the change of temperature. The lower edge is
// put into water at the start, and the others are insulated.
class Cooling
{
public:
  Cooling() : element_(1), dofs_(mesh_)
  {
    dealii::GridGenerator::subdivided_hyper_rectangle(mesh_, {6, 40}, {0, 0}, {length, height},
                                                      true);
    dofs_.distribute_dofs(element_);
    change_.reinit(dofs_.n_dofs());
    constexpr dealii::types::boundary_id lower_edge = 2;
    wet_ = dealii::DoFTools::extract_boundary_dofs(dofs_, {}, {lower_edge});

    dealii::DynamicSparsityPattern entries(dofs_.n_dofs());
    dealii::DoFTools::make_sparsity_pattern(dofs_, entries);
    pattern_.copy_from(entries);
    mass_.reinit(pattern_);
    dealii::SparseMatrix<double> matrix(pattern_);
    dealii::MatrixCreator::create_mass_matrix(dofs_, dealii::QGauss<2>(2), mass_);
    dealii::MatrixCreator::create_laplace_matrix(dofs_, dealii::QGauss<2>(2), matrix);
    matrix *= diffusivity * time_step;
    matrix.add(1, mass_);
    for (const auto dof : wet_)
      for (auto entry = matrix.begin(dof); entry != matrix.end(dof); ++entry)
        entry->value() = entry->column() == dof ? 1 : 0;
    inverse_.initialize(matrix);
  }

  void step()
  {
    const dealii::Vector<double> before = change_;
    mass_.vmult(change_, before);
    for (const auto dof : wet_)
      change_[dof] = -quench;
    inverse_.solve(change_);
  }

  // It follows the field as that changes.
  dealii::Functions::FEFieldFunction<2> as_function() const { return {dofs_, change_}; }

private:
  dealii::Triangulation<2> mesh_;
  dealii::FE_Q<2> element_;
  dealii::DoFHandler<2> dofs_;
  dealii::IndexSet wet_;
  dealii::SparsityPattern pattern_;
  dealii::SparseMatrix<double> mass_;
  dealii::SparseDirectUMFPACK inverse_;
  dealii::Vector<double> change_;
};

// Any dealii::Function can be the temperature. Nothing holds the plate.
perideal::Problem ceramic_plate(dealii::Function<2> &temperature_change)
{
  perideal::Problem problem;
  problem.grid.spacing = spacing;
  problem.grid.points = {static_cast<int>(std::lround(length / spacing)),
                         static_cast<int>(std::lround(height / spacing)), 1};
  problem.model.temperature_change = perideal::function_of(temperature_change);
  perideal::Material &alumina = problem.materials.emplace_back();
  alumina.elastic_modulus = 370e9;
  alumina.thermal_expansion = 7.5e-6;
  alumina.strength.fracture_energy = 42;
  return problem;
}

// Heat is far slower than sound, so the plate is always at equilibrium. We find it, break the most
// overstretched bonds, and go on until all hold. The loads change with the bonds, since a broken
// one no longer shrinks.
void crack(perideal::Solid &solid, double t, perideal::Vector &u)
{
  const perideal::LinearOperator stiffness = solid.constrained_stiffness();
  const perideal::LinearOperator preconditioner = solid.preconditioner();
  do {
    const perideal::Vector right = solid.right_hand_side(t);
    dealii::SolverControl control(1000, 1e-4 * right.l2_norm());
    dealii::SolverCG<perideal::Vector>(control).solve(stiffness, u, right, preconditioner);
  } while (solid.break_worst_bonds(u, 0.03) > 0);
}

void write(const perideal::Solid &solid, const std::vector<double> &damage)
{
  dealii::Triangulation<2> mesh;
  perideal::create_point_mesh(solid, mesh);
  const dealii::Vector<double> field(damage.begin(), damage.end());
  dealii::DataOut<2> out;
  out.attach_triangulation(mesh);
  out.add_data_vector(field, "damage");
  out.build_patches();
  std::ofstream file("solution.vtu");
  out.write_vtu(file);
}

// Those that reach a depth.
int count_cracks(const perideal::Solid &solid, const std::vector<double> &damage, double depth)
{
  std::map<double, bool> row;
  const std::vector<perideal::Position> positions = solid.positions();
  for (std::size_t i = 0; i < positions.size(); ++i)
    if (positions[i][1] > depth && positions[i][1] < depth + spacing)
      row[positions[i][0]] = damage[i] > 0.2;
  int count = 0;
  bool in_crack = false;
  for (const auto &[x, cracked] : row)
    count += !std::exchange(in_crack, cracked) && cracked ? 1 : 0;
  return count;
}
} // namespace

int main(int argc, char **argv)
try {
  const dealii::Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);
  Cooling cooling;
  auto temperature_change = cooling.as_function();
  perideal::Solid solid(ceramic_plate(temperature_change));

  perideal::Vector u;
  solid.initialize_vector(u);
  for (int step = 1; step <= n_steps; ++step) {
    cooling.step();
    crack(solid, step * time_step, u);
  }

  const std::vector<double> damage = solid.damage();
  write(solid, damage);
  std::cout << "cracks 0.2 mm deep: " << count_cracks(solid, damage, 2e-4)
            << "\ncracks 0.7 mm deep: " << count_cracks(solid, damage, 7e-4) << "\n";
} catch (const std::exception &error) {
  std::cerr << error.what() << "\n";
  return 1;
}
