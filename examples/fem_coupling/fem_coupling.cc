// A cracked peridynamic patch in a finite element plate. README.md has the problem and the results.

#include <perideal/coupling/point_mesh.h>
#include <perideal/coupling/schwarz_coupling.h>
#include <perideal/library/adapters.h>

#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/lac/solver_cg.h>
#include <deal.II/lac/sparse_direct.h>
#include <deal.II/numerics/data_out.h>

#include <fstream>
#include <iostream>

namespace
{
// Millimetres and megapascals. The spacing of the points is 1.
constexpr double half_plate = 120;
constexpr double half_hole = 30;
constexpr double half_patch = 48;
constexpr double half_crack = 20;
constexpr double rim_depth = 6; // two horizons, because of the surface correction
constexpr double modulus = 70e3;
constexpr double strain = 1e-3;

double from_centre(double x, double y)
{
  return std::max(std::abs(x), std::abs(y));
}

// The finite element half is step-8's elasticity, on a mesh with a hole. The bond-based model has
// ν = 1/3 in plane stress, so both of Lamé's constants are 3E/8.
class Plate
{
public:
  Plate() : element_(dealii::FE_Q<2>(1), 2), dofs_(mesh_)
  {
    dealii::Triangulation<2> whole;
    dealii::GridGenerator::subdivided_hyper_cube(whole, 40, -half_plate, half_plate);
    std::set<dealii::Triangulation<2>::active_cell_iterator> hole;
    for (const auto &cell : whole.active_cell_iterators())
      if (from_centre(cell->center()[0], cell->center()[1]) < half_hole)
        hole.insert(cell);
    dealii::GridGenerator::create_triangulation_with_removed_cells(whole, hole, mesh_);
    dofs_.distribute_dofs(element_);
    find_boundaries();
    factorize();
  }

  const dealii::DoFHandler<2> &dofs() const { return dofs_; }
  const dealii::IndexSet &border() const { return border_; }

  // All that the coupling asks of us: given values on the border of the hole, find the rest.
  void solve(perideal::Vector &u) const
  {
    dealii::Vector<double> values = outside_;
    for (const auto dof : border_)
      values[dof] = u[dof];
    inverse_.solve(values);
    perideal::copy_values(values, u);
  }

private:
  void find_boundaries()
  {
    border_.set_size(dofs_.n_dofs());
    outside_.reinit(dofs_.n_dofs());
    for (const auto &cell : dofs_.active_cell_iterators())
      for (const unsigned int v : cell->vertex_indices()) {
        const dealii::Point<2> &x = cell->vertex(v);
        if (from_centre(x[0], x[1]) < half_hole + 1)
          border_.add_range(cell->vertex_dof_index(v, 0), cell->vertex_dof_index(v, 1) + 1);
        else if (from_centre(x[0], x[1]) > half_plate - 1)
          outside_[cell->vertex_dof_index(v, 1)] = strain * x[1];
      }
  }

  // The rows of both boundaries are those of the identity.
  void factorize()
  {
    dealii::DynamicSparsityPattern entries(dofs_.n_dofs());
    dealii::DoFTools::make_sparsity_pattern(dofs_, entries);
    dealii::SparsityPattern pattern;
    pattern.copy_from(entries);
    dealii::SparseMatrix<double> matrix(pattern);

    const dealii::IndexSet boundary = dealii::DoFTools::extract_boundary_dofs(dofs_);
    dealii::FEValues<2> shapes(element_, dealii::QGauss<2>(2),
                               dealii::update_gradients | dealii::update_JxW_values);
    const auto &u = shapes[dealii::FEValuesExtractors::Vector(0)];
    std::vector<dealii::types::global_dof_index> indices(element_.n_dofs_per_cell());
    for (const auto &cell : dofs_.active_cell_iterators()) {
      shapes.reinit(cell);
      cell->get_dof_indices(indices);
      for (const unsigned int i : shapes.dof_indices())
        if (boundary.is_element(indices[i]))
          matrix.set(indices[i], indices[i], 1);
        else
          for (const unsigned int j : shapes.dof_indices())
            for (const unsigned int q : shapes.quadrature_point_indices())
              matrix.add(indices[i], indices[j],
                         3 * modulus / 8 * shapes.JxW(q) *
                             (2 * u.symmetric_gradient(i, q) * u.symmetric_gradient(j, q) +
                              u.divergence(i, q) * u.divergence(j, q)));
    }
    inverse_.initialize(matrix);
  }

  dealii::Triangulation<2> mesh_;
  dealii::FESystem<2> element_;
  dealii::DoFHandler<2> dofs_;
  dealii::IndexSet border_;
  dealii::Vector<double> outside_;
  dealii::SparseDirectUMFPACK inverse_;
};

// The peridynamic half is a cracked square whose outer layers are a constraint. The coupling puts
// the mesh's displacement in the place of the constraint's own.
perideal::Solid cracked_square(double half_side)
{
  using Varies = perideal::Function::Varies;
  const auto points = static_cast<int>(2 * half_side);
  perideal::Problem problem;
  problem.grid = {2, {-half_side, -half_side}, 1, {points, points, 1}};
  problem.materials.emplace_back().elastic_modulus = modulus;
  problem.cracks = {{"centre", {{-half_crack, 0}, {half_crack, 0}}}};

  perideal::Constraint &rim = problem.constraints.emplace_back();
  rim.name = "rim";
  rim.region = {[=](const perideal::Position &x, double) {
                  return from_centre(x[0], x[1]) > half_side - rim_depth;
                },
                Varies::in_space};
  rim.components = {
      0, perideal::Function([](const perideal::Position &x, double) { return strain * x[1]; },
                            Varies::in_space)};
  return perideal::Solid(problem);
}

double opening(const perideal::Solid &solid, const perideal::Vector &u)
{
  const std::vector<perideal::Position> positions = solid.positions();
  const auto uy_at = [&](double y) {
    const auto place = std::find(positions.begin(), positions.end(), perideal::Position{0.5, y, 0});
    return u[positions.size() + (place - positions.begin())];
  };
  return uy_at(0.5) - uy_at(-0.5);
}

// Two files with the same fields, and an index that lets ParaView open them as one.
void write(const Plate &plate, const perideal::Solid &patch,
           const perideal::SchwarzCoupling<2>::Solution &solution)
{
  dealii::DataOut<2> plate_out;
  plate_out.add_data_vector(plate.dofs(), solution.on_mesh, std::vector<std::string>{"ux", "uy"});
  plate_out.build_patches();
  std::ofstream plate_file("plate.vtu");
  plate_out.write_vtu(plate_file);

  dealii::Triangulation<2> mesh;
  perideal::create_point_mesh(patch, mesh);
  const double *const u = solution.on_points.begin();
  const dealii::Vector<double> ux(u, u + patch.n_points());
  const dealii::Vector<double> uy(u + patch.n_points(), u + 2 * patch.n_points());
  dealii::DataOut<2> patch_out;
  patch_out.attach_triangulation(mesh);
  patch_out.add_data_vector(ux, "ux");
  patch_out.add_data_vector(uy, "uy");
  patch_out.build_patches();
  std::ofstream patch_file("patch.vtu");
  patch_out.write_vtu(patch_file);

  std::ofstream index("solution.pvtu");
  plate_out.write_pvtu_record(index, {"plate.vtu", "patch.vtu"});
}
} // namespace

int main(int argc, char **argv)
try {
  const dealii::Utilities::MPI::MPI_InitFinalize mpi(argc, argv);
  const Plate plate;
  const perideal::Solid patch = cracked_square(half_patch);
  perideal::SchwarzCoupling<2> coupling(patch, "rim", plate.dofs(), plate.border());
  const auto solution = coupling.solve([&](perideal::Vector &u) { plate.solve(u); });
  write(plate, patch, solution);

  // For comparison, the whole plate as points.
  perideal::Solid whole = cracked_square(half_plate + rim_depth);
  const perideal::Vector right = whole.right_hand_side();
  perideal::Vector u;
  whole.initialize_vector(u);
  dealii::SolverControl control(100, 1e-10 * right.l2_norm());
  dealii::SolverCG<perideal::Vector>(control).solve(whole.constrained_stiffness(), u, right,
                                                    whole.preconditioner());

  std::cout << "iterations: " << solution.iterations
            << "\ncoupled unknowns: " << solution.on_mesh.size() + solution.on_points.size()
            << "\ncoupled opening: " << opening(patch, solution.on_points)
            << "\nperidynamic unknowns: " << u.size()
            << "\nperidynamic opening: " << opening(whole, u) << "\n";
} catch (const std::exception &error) {
  std::cerr << error.what() << "\n";
  return 1;
}
