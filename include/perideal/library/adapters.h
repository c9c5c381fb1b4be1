#pragma once

#include <perideal/library/solid.h>

#include <deal.II/base/function.h>
#include <deal.II/lac/vector.h>

#include <algorithm>

namespace perideal
{
/// Wraps one component of a `dealii::Function`, for use as a load, a constraint, a temperature or a
/// region. The function must outlive its use. It gets `set_time()` before it is evaluated, which is
/// at every step unless `varies` says otherwise.
template <int dim>
Function function_of(dealii::Function<dim> &function, unsigned int component = 0,
                     Function::Varies varies = Function::Varies::in_space_and_time)
{
  return {[&function, component](const Position &x, double t) {
            dealii::Point<dim> point;
            for (int a = 0; a < dim; ++a)
              point[a] = x[a];
            if (function.get_time() != t)
              function.set_time(t);
            return function.value(point, component);
          },
          varies};
}

/// Wraps all `dim` components of a `dealii::Function`, each as function_of() does.
template <int dim>
VectorFunction vector_function_of(dealii::Function<dim> &function,
                                  Function::Varies varies = Function::Varies::in_space_and_time)
{
  if (function.n_components != dim)
    throw std::invalid_argument("perideal: a vector function needs a component for each axis.");
  VectorFunction components;
  for (int a = 0; a < dim; ++a)
    components[a] = function_of(function, a, varies);
  return components;
}

/// Copies between a Vector and a `dealii::Vector<double>` or a `TrilinosWrappers::MPI::Vector`
/// without ghosts, either way. Both must have the same elements on this rank.
template <typename From, typename To>
void copy_values(const From &from, To &to)
{
  if (from.end() - from.begin() != to.end() - to.begin())
    throw std::invalid_argument("perideal: the vectors differ in size.");
  std::copy(from.begin(), from.end(), to.begin());
}

/// Returns a copy of `model` as a `dealii::Vector<double>` or a `TrilinosWrappers::MPI::Vector`.
template <typename VectorType>
VectorType converted(const Vector &model)
{
  VectorType vector;
  if constexpr (std::is_same_v<VectorType, dealii::Vector<double>>)
    vector.reinit(model.size());
  else
    vector.reinit(model.locally_owned_elements(), model.get_mpi_communicator());
  copy_values(model, vector);
  return vector;
}

/// Adapts one of perideal's operators to `dealii::Vector<double>` or
/// `TrilinosWrappers::MPI::Vector`. Each product copies its argument and its result.
template <typename Range, typename Domain = Range>
dealii::LinearOperator<Range, Domain> on_vectors(const LinearOperator &map)
{
  using Reinit = std::function<void(Vector &, bool)>;
  const auto like = [](const Reinit &reinit) {
    return [=](auto &vector, bool) {
      Vector model;
      reinit(model, false);
      converted<std::decay_t<decltype(vector)>>(model).swap(vector);
    };
  };
  const auto through = [](const std::function<void(Vector &, const Vector &)> &multiply,
                          const Reinit &reinit_result, const Reinit &reinit_x) {
    return [=](auto &result, const auto &x) {
      Vector own_result;
      Vector own_x;
      reinit_result(own_result, true);
      reinit_x(own_x, true);
      copy_values(result, own_result);
      copy_values(x, own_x);
      multiply(own_result, own_x);
      copy_values(own_result, result);
    };
  };

  dealii::LinearOperator<Range, Domain> adapted;
  adapted.reinit_range_vector = like(map.reinit_range_vector);
  adapted.reinit_domain_vector = like(map.reinit_domain_vector);
  adapted.vmult = through(map.vmult, map.reinit_range_vector, map.reinit_domain_vector);
  adapted.vmult_add = through(map.vmult_add, map.reinit_range_vector, map.reinit_domain_vector);
  adapted.Tvmult = through(map.Tvmult, map.reinit_domain_vector, map.reinit_range_vector);
  adapted.Tvmult_add = through(map.Tvmult_add, map.reinit_domain_vector, map.reinit_range_vector);
  return adapted;
}
} // namespace perideal
