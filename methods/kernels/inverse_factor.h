#pragma once

#include "methods/kernels/kernels.h"
#include "methods/kernels/simd.h"

namespace hdsim {

/// The lower triangle M with M'M = inverse of H, for a positive definite H that gains and loses
/// variables. Against a Cholesky factor, a solve is two products with no chain of divisions.
template <typename Real>
class BasicInverseFactor {
 public:
  /// The factor of a whole symmetric matrix. Its size falls short if that is not positive definite.
  static BasicInverseFactor of(const MatrixOf<Real>& symmetric);

  [[nodiscard]] Index size() const { return size_; }
  void clear() { size_ = 0; }

  /// Borders H with a variable whose products with the others are `cross`. Declines if no more
  /// than `least_pivot` of its `diagonal` is left after regression on them.
  bool append(const Real* cross, double diagonal, double least_pivot);

  void remove(Index position);

  /// Writes the solution of H x = b. The two may be the same array.
  void solve(const Real* b, Real* x);

  /// Turns the solution from before the last append into the present one, in O(size).
  void extend_solution(const Real* b, Real* x) const;

  [[nodiscard]] Matrix lower() const;
  [[nodiscard]] Matrix inverse() const;
  [[nodiscard]] double log_determinant() const;

 private:
  void open_group();
  /// Leaves M b in half_ and M'M b in full_.
  void apply(const Real* b);

  Index size_ = 0;
  // Row i of M is column i here. Rows are read in whole groups, so each group that is begun is
  // zero past the diagonal and past the last row.
  MatrixOf<Real> rows_;
  VectorOf<Real> given_, half_, full_;
};

using InverseFactor = BasicInverseFactor<double>;

/// Borders the factor of X'WX, over the `earlier` columns, with another. `least_pivot` is a share
/// of that column's own weighted squares. `weighted` is left as W times the column, and `cross` as
/// its products with the earlier ones.
bool append_weighted(InverseFactor& factor, ColumnList earlier, const double* column,
                     const Vector& weights, double least_pivot, Vector& weighted, Vector& cross);

}  // namespace hdsim
