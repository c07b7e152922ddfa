#pragma once

#include "methods/kernels/simd.h"

namespace hdsim {

/// A symmetric matrix under the sweep operator (Goodnight 1979). Once a set A of a Gram matrix G
/// is swept, block AA holds minus the inverse of G_AA, each other column holds its regression on A,
/// and the rest is what that leaves of G. Sweeps are saved up and applied together, as a matrix
/// product, which is several times quicker than one at a time.
class SweptMatrix {
 public:
  /// `gram` has padded rows, and must outlive this.
  explicit SweptMatrix(const Matrix& gram);

  /// Sweeps variable k in, or back out. Returns its column as it stood before, with 1 taken from
  /// its own entry on the way in and added on the way out. That is valid until the next sweep.
  const double* sweep(Index k, bool inward);

  /// The diagonal entry of the last sweep, as it stood before.
  [[nodiscard]] double pivot() const { return pivot_; }

 private:
  static constexpr Index kMostSaved = 16;

  void apply_saved();
  template <Index Packs>
  void update_block(Index row, Index column);

  const Matrix* gram_;
  // Only the blocks on and below the diagonal are kept. It is empty until it first differs from
  // the Gram matrix.
  Matrix lower_;
  // The true matrix is lower_ + diag(diagonal_) - saved_ * scaled_'.
  Vector diagonal_;
  Matrix saved_, scaled_;
  Index count_ = 0;
  double pivot_ = 0;
};

}  // namespace hdsim
