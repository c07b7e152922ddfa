#include "methods/debiasing/projection.h"

#include "methods/kernels/kernels.h"
#include "support/base/execution.h"

namespace hdsim {
namespace {

// What is left of a column is rounding error if it is below this share of the column's length.
constexpr double kSpannedShare = 1e-9;

}  // namespace

// Gram-Schmidt. A second pass restores the orthogonality that rounding takes from the first.
Matrix orthonormal_basis(const Matrix& x, const Indices& columns) {
  Matrix basis(x.rows(), std::min(x.rows(), std::ssize(columns)));
  Index rank = 0;
  for (const Index j : columns) {
    if (rank == basis.cols()) break;
    check_cancelled();
    Vector column = x.col(j);
    for (Index k = 0; k < 2 * rank; ++k)
      column -= basis.col(k % rank).dot(column) * basis.col(k % rank);
    if (column.norm() > kSpannedShare * x.col(j).norm()) basis.col(rank++) = column.normalized();
  }
  return basis.leftCols(rank);
}

Vector outside_span(const Matrix& basis, const Vector& values) {
  Vector left = values;
  for (Index k = 0; k < basis.cols(); ++k) left -= basis.col(k).dot(left) * basis.col(k);
  if (left.norm() <= kSpannedShare * values.norm()) left.setZero();
  return left;
}

Matrix residuals_on(Matrix x, const Indices& columns) {
  const Matrix basis = orthonormal_basis(x, columns);
  const Vector lengths = x.colwise().norm();
  add_outer_product(basis, -cross_product(x, basis), x);
  for (Index j = 0; j < x.cols(); ++j) {
    if (x.col(j).norm() <= kSpannedShare * lengths[j]) x.col(j).setZero();
  }
  return x;
}

}  // namespace hdsim
