#pragma once

// deal.II's classes are only declared here, since including one of its headers adds ten seconds to
// the compilation of a file.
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
/// A linear map between fields on the points. It is the type `dealii::LinearOperator<Vector>`.
using LinearOperator =
    dealii::LinearOperator<Vector, Vector,
                           dealii::internal::LinearOperatorImplementation::EmptyPayload>;
} // namespace perideal
