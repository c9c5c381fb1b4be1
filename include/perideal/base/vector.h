#pragma once

// Declared and not included: a deal.II header costs each file ten seconds of compiling.
namespace dealii
{
namespace MemorySpace
{
struct Host;
}
namespace LinearAlgebra::distributed
{
template <typename Number, typename MemorySpace>
class Vector;
}
namespace internal::LinearOperatorImplementation
{
class EmptyPayload;
}
template <typename Range, typename Domain, typename Payload>
class LinearOperator;
} // namespace dealii

namespace perideal
{
/// A field on the points of a body. A rank stores all its x components, then y, then z.
using Vector = dealii::LinearAlgebra::distributed::Vector<double, dealii::MemorySpace::Host>;
/// A map between such fields: a `dealii::LinearOperator<Vector>`.
using LinearOperator =
    dealii::LinearOperator<Vector, Vector,
                           dealii::internal::LinearOperatorImplementation::EmptyPayload>;
} // namespace perideal
