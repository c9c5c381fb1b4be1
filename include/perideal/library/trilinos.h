#pragma once

#include <perideal/library/adapters.h>

#include <deal.II/lac/trilinos_sparse_matrix.h>
#include <deal.II/lac/trilinos_sparsity_pattern.h>
#include <deal.II/lac/trilinos_vector.h>

namespace perideal
{
/// Assembles the stiffness K as a Trilinos matrix. It uses Solid::stiffness_entries(), and so suits
/// only small problems. MPI must be initialized.
inline void assemble_stiffness(const Solid &solid, dealii::TrilinosWrappers::SparseMatrix &matrix)
{
  Vector layout;
  solid.initialize_vector(layout);
  const std::vector<Solid::Entry> entries = solid.stiffness_entries();

  dealii::TrilinosWrappers::SparsityPattern pattern(layout.locally_owned_elements(),
                                                    layout.get_mpi_communicator());
  for (const auto row : layout.locally_owned_elements())
    pattern.add(row, row);
  for (const Solid::Entry &entry : entries)
    pattern.add(entry.row, entry.column);
  pattern.compress();

  matrix.reinit(pattern);
  for (const Solid::Entry &entry : entries)
    matrix.set(entry.row, entry.column, entry.value);
  matrix.compress(dealii::VectorOperation::insert);
}
} // namespace perideal
