#pragma once

#include <vector>

#include "methods/core/dataset.h"

namespace hdsim {

/// The lower triangle M with M'M = inverse of H, for a positive definite H that gains and loses
/// variables. Against a Cholesky factor, a solve is two products with no chain of divisions.
class InverseFactor {
 public:
  /// The factor of a whole symmetric matrix. Its size falls short if that is not positive definite.
  static InverseFactor of(const Matrix& symmetric);

  [[nodiscard]] Index size() const { return size_; }
  void clear() { size_ = 0; }

  /// Borders H with a variable whose products with the others are `cross`. Declines if no more
  /// than `least_pivot` of its `diagonal` is left after regression on them.
  bool append(const double* cross, double diagonal, double least_pivot);

  void remove(Index position);

  /// Writes the solution of H x = b. The two may be the same array.
  void solve(const double* b, double* x);

  /// Turns the solution from before the last append into the present one, in O(size).
  void extend_solution(const double* b, double* x) const;

  [[nodiscard]] Matrix lower() const;
  [[nodiscard]] Matrix inverse() const;
  [[nodiscard]] double log_determinant() const;

 private:
  void reserve(Index variables);
  /// Leaves M b in half_ and M'M b in full_.
  void apply(const double* b);

  Index size_ = 0;
  Matrix rows_;  // Row i of M is column i here, zero past the diagonal.
  std::vector<const double*> row_starts_;
  Vector given_;
  Vector half_;
  Vector full_;
};

}  // namespace hdsim
