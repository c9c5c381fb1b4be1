#include "solvers/preconditioner/cholesky.h"

#include "base/require.h"

#include <perideal/base/errors.h>

#include <cholmod.h>

#include <algorithm>
#include <cmath>
#include <numeric>

namespace perideal
{
namespace
{
/// The upper triangle of a symmetric matrix, column by column.
struct Triangle
{
  std::vector<int> starts{0};
  std::vector<int> rows;
  std::vector<double> values;

  cholmod_sparse view()
  {
    cholmod_sparse sparse{};
    sparse.nrow = sparse.ncol = starts.size() - 1;
    sparse.nzmax = rows.size();
    sparse.p = starts.data();
    sparse.i = rows.data();
    sparse.x = values.data();
    sparse.stype = sparse.packed = 1;
    sparse.itype = CHOLMOD_INT;
    sparse.xtype = CHOLMOD_REAL;
    sparse.dtype = CHOLMOD_DOUBLE;
    return sparse;
  }
};

/// The triangle of the first `kept` rows and columns of each block, times `scale`, with the rows of
/// blocks in the given `order`. It keeps zeros, so the factor has whole blocks too.
Triangle triangle_of(const BlockRows &matrix, const std::vector<int> &order, std::size_t size,
                     std::size_t kept, double scale)
{
  std::vector<std::size_t> firsts(order.size());
  std::exclusive_scan(matrix.lengths.begin(), matrix.lengths.end(), firsts.begin(), std::size_t{0});
  std::vector<std::size_t> places(order.size());
  for (std::size_t place = 0; place < order.size(); ++place)
    places[order[place]] = place;

  Triangle triangle;
  triangle.rows.reserve(matrix.columns.size() * kept * kept);
  triangle.values.reserve(triangle.rows.capacity());
  for (const int row : order)
    for (std::size_t i = 0; i < kept; ++i) {
      for (std::size_t block = firsts[row]; block < firsts[row] + matrix.lengths[row]; ++block)
        for (std::size_t j = 0; j < kept; ++j)
          if (const std::size_t column = places[matrix.columns[block]] * kept + j;
              column <= places[row] * kept + i) {
            triangle.rows.push_back(static_cast<int>(column));
            triangle.values.push_back(scale * matrix.values[(block * size + i) * size + j]);
          }
      triangle.starts.push_back(static_cast<int>(triangle.rows.size()));
    }
  return triangle;
}

/// A session with CHOLMOD, which owns the last factor that it has made.
class Cholmod
{
public:
  Cholmod()
  {
    cholmod_start(&common_);
    common_.print = 0;
    // The supernodal method would start threads of its own.
    common_.supernodal = CHOLMOD_SIMPLICIAL;
    common_.final_ll = 1;
    common_.nmethods = 1;
  }
  Cholmod(const Cholmod &) = delete;
  Cholmod &operator=(const Cholmod &) = delete;
  ~Cholmod()
  {
    cholmod_free_factor(&factor_, &common_);
    cholmod_finish(&common_);
  }

  /// An order of the unknowns in which the factor has few entries.
  std::vector<int> good_order(Triangle triangle)
  {
    common_.method[0].ordering = CHOLMOD_AMD;
    cholmod_sparse matrix = triangle.view();
    keep(cholmod_analyze(&matrix, &common_));
    const int *const order = static_cast<const int *>(factor_->Perm);
    return {order, order + factor_->n};
  }

  /// The unknowns keep their order, which spares CHOLMOD several copies of the matrix.
  const cholmod_factor &factorize(Triangle triangle)
  {
    common_.method[0].ordering = CHOLMOD_NATURAL;
    common_.postorder = 0;
    cholmod_sparse matrix = triangle.view();
    keep(cholmod_analyze(&matrix, &common_));
    cholmod_factorize(&matrix, factor_, &common_);
    check();
    return *factor_;
  }

private:
  void keep(cholmod_factor *factor)
  {
    cholmod_free_factor(&factor_, &common_);
    factor_ = factor;
    check();
  }

  void check() const
  {
    if (common_.status != CHOLMOD_OK)
      throw RunError("CHOLMOD could not factorize the coarse problem of 'cg': status " +
                     std::to_string(common_.status) + ". Try Solver/Type = adr.");
  }

  cholmod_common common_{};
  cholmod_factor *factor_ = nullptr;
};
} // namespace

Cholesky::Cholesky(const BlockRows &matrix, int block_size)
    : scale_(1 / *std::max_element(matrix.values.begin(), matrix.values.end()))
{
  Cholmod cholmod;
  std::vector<int> order(matrix.lengths.size());
  std::iota(order.begin(), order.end(), 0);
  order = cholmod.good_order(triangle_of(matrix, order, block_size, 1, 1));
  const cholmod_factor &factor =
      cholmod.factorize(triangle_of(matrix, order, block_size, block_size, scale_));

  const int *const starts = static_cast<const int *>(factor.p);
  const int *const lengths = static_cast<const int *>(factor.nz);
  const int *const rows = static_cast<const int *>(factor.i);
  factor_.columns.reserve(factor.nzmax / 9);
  for (std::size_t first = 0; first < factor.n; first += 3) {
    require(lengths[first] % 3 == 0 && lengths[first + 2] == lengths[first] - 2,
            "the factor consists of whole blocks");
    // This is the entry in the i-th row of the first column's pattern, and the j-th column.
    const auto entry = [&](int i, int j) {
      return static_cast<const double *>(factor.x)[starts[first + j] + i - j];
    };
    order_.push_back((order[first / block_size] * block_size + first % block_size) / 3);
    factor_.pivots.push_back({{1 / entry(0, 0), 1 / entry(1, 1), 1 / entry(2, 2)},
                              {entry(1, 0), entry(2, 0), entry(2, 1)}});
    for (int top = 3; top < lengths[first]; top += 3)
      factor_.columns.add_block(rows[starts[first] + top] / 3,
                                [&](int i, int j) { return entry(top + i, j); });
    factor_.columns.end_line();
  }
}

void Cholesky::solve(std::vector<Triple> &x) const
{
  std::vector<Triple> ordered(order_.size());
  for (std::size_t i = 0; i < order_.size(); ++i)
    for (int k = 0; k < 3; ++k)
      ordered[i][k] = scale_ * x[order_[i]][k];
  substitute_triples(factor_, ordered.data());
  for (std::size_t i = 0; i < order_.size(); ++i)
    x[order_[i]] = ordered[i];
}
} // namespace perideal
