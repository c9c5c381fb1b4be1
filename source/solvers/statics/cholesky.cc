#include "solvers/statics/cholesky.h"

#include "base/require.h"

#include <perideal/base/errors.h>

#include <suitesparse/cholmod.h>

#include <algorithm>
#include <cmath>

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

/// The triangle of the first `kept` rows and columns of each block, times `scale`. It keeps zeros,
/// so the factor has whole blocks too.
Triangle triangle_of(const BlockRows &matrix, std::size_t size, std::size_t kept, double scale)
{
  Triangle triangle;
  for (std::size_t row = 0, first = 0; row < matrix.lengths.size(); first += matrix.lengths[row++])
    for (std::size_t i = 0; i < kept; ++i) {
      for (std::size_t block = first; block < first + matrix.lengths[row]; ++block)
        for (std::size_t j = 0; j < kept; ++j)
          if (const std::size_t column = matrix.columns[block] * kept + j;
              column <= row * kept + i) {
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

  const cholmod_factor &factorize(Triangle triangle, std::vector<int> order)
  {
    common_.method[0].ordering = CHOLMOD_GIVEN;
    common_.postorder = 0;
    cholmod_sparse matrix = triangle.view();
    keep(cholmod_analyze_p(&matrix, order.data(), nullptr, 0, &common_));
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
  for (const int block : cholmod.good_order(triangle_of(matrix, block_size, 1, 1)))
    for (int i = 0; i < block_size; ++i)
      order_.push_back(block * block_size + i);
  const cholmod_factor &factor =
      cholmod.factorize(triangle_of(matrix, block_size, block_size, scale_), order_);

  const int *const starts = static_cast<const int *>(factor.p);
  const int *const lengths = static_cast<const int *>(factor.nz);
  const int *const rows = static_cast<const int *>(factor.i);
  starts_.push_back(0);
  for (std::size_t first = 0; first < factor.n; first += 3) {
    require(lengths[first] % 3 == 0 && lengths[first + 2] == lengths[first] - 2,
            "the factor consists of whole blocks");
    // This is the entry in the i-th row of the first column's pattern, and the j-th column.
    const auto entry = [&](int i, int j) {
      return static_cast<const double *>(factor.x)[starts[first + j] + i - j];
    };
    pivots_.push_back({{1 / entry(0, 0), 1 / entry(1, 1), 1 / entry(2, 2)},
                       {entry(1, 0), entry(2, 0), entry(2, 1)}});
    for (int i = 3; i < lengths[first]; i += 3) {
      rows_.push_back(rows[starts[first] + i] / 3);
      Block &block = blocks_.emplace_back();
      for (int j = 0; j < 3; ++j)
        for (int k = 0; k < 3; ++k)
          block[j][k] = static_cast<float>(entry(i + k, j));
    }
    starts_.push_back(rows_.size());
  }
}

void Cholesky::substitute_forward(std::vector<Triple<double>> &x) const
{
  for (std::size_t column = 0; column < pivots_.size(); ++column) {
    const auto &[inverse, lower] = pivots_[column];
    const double a = inverse[0] * x[column][0];
    const double b = inverse[1] * (x[column][1] - lower[0] * a);
    const double c = inverse[2] * (x[column][2] - lower[1] * a - lower[2] * b);
    x[column] = {a, b, c, 0};
    for (std::size_t i = starts_[column]; i < starts_[column + 1]; ++i) {
      const Block &block = blocks_[i];
      Triple<double> &target = x[rows_[i]];
      for (int k = 0; k < 4; ++k)
        target[k] -= block[0][k] * a + block[1][k] * b + block[2][k] * c;
    }
  }
}

void Cholesky::substitute_backward(std::vector<Triple<double>> &x) const
{
  for (std::size_t column = pivots_.size(); column-- > 0;) {
    std::array<Triple<double>, 3> sums{};
    for (std::size_t i = starts_[column]; i < starts_[column + 1]; ++i)
      for (int j = 0; j < 3; ++j)
        for (int k = 0; k < 4; ++k)
          sums[j][k] += blocks_[i][j][k] * x[rows_[i]][k];
    const auto rest = [&](int j) {
      return x[column][j] - ((sums[j][0] + sums[j][1]) + (sums[j][2] + sums[j][3]));
    };
    const auto &[inverse, lower] = pivots_[column];
    const double c = inverse[2] * rest(2);
    const double b = inverse[1] * (rest(1) - lower[2] * c);
    x[column] = {inverse[0] * (rest(0) - lower[0] * b - lower[1] * c), b, c, 0};
  }
}

std::vector<double> Cholesky::solve(const std::vector<double> &right) const
{
  std::vector<Triple<double>> x(pivots_.size());
  for (std::size_t i = 0; i < order_.size(); ++i)
    x[i / 3][i % 3] = scale_ * right[order_[i]];
  substitute_forward(x);
  substitute_backward(x);
  std::vector<double> solution(order_.size());
  for (std::size_t i = 0; i < order_.size(); ++i)
    solution[order_[i]] = x[i / 3][i % 3];
  return solution;
}
} // namespace perideal
