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
} // namespace dealii

namespace perideal
{
/// A field on the points of a body. A rank stores all its x components, then y, then z.
using Vector = dealii::LinearAlgebra::distributed::Vector<double, dealii::MemorySpace::Host>;
} // namespace perideal
