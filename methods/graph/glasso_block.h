#pragma once

#include <vector>

#include "methods/core/dataset.h"

namespace hdsim {

/// The graphical lasso on one connected component, by block coordinate ascent on its dual:
/// maximise log det W, with each W_ij within its penalty of S_ij. Every loop is bounded.
class GlassoBlock {
 public:
  /// `w` must be positive definite and within the bounds. Column j of `beta` regresses j on the
  /// rest.
  GlassoBlock(const Matrix& s, const Matrix& w, const Matrix& beta, double lambda);

  /// Holds an entry of the precision matrix at zero: W_ab becomes free.
  void hold_precision(Index a, Index b);
  /// Holds W_ab at `value`: that entry of the precision matrix becomes unpenalised.
  void hold_covariance(Index a, Index b, double value);

  /// Sweeps from column `first` until no entry of W moves by more than `tolerance`, as a
  /// correlation. False if it reaches its cap, or W would stop being positive definite.
  bool solve(double tolerance, Index first = 0);

  [[nodiscard]] Index size() const { return size_; }
  [[nodiscard]] Matrix covariance() const { return w_.topRows(size_); }
  [[nodiscard]] double covariance(Index a, Index b) const { return w_(a, b); }
  [[nodiscard]] Matrix regressions() const { return beta_.topRows(size_); }
  /// Symmetric, with exact zeros.
  void precision(Matrix& out) const;

 private:
  struct Special {
    Index a, b;
    double penalty;
  };

  double update_column(Index j, double tolerance);
  void start_column(Index j);
  double finish_column(Index j);
  double descend(Index j);
  bool activate_violators(Index j);

  Index size_;
  double lambda_;
  Matrix s_, w_, beta_;           // Padded, as the vectors are.
  Vector roots_, inverse_roots_;  // Of W's diagonal, which never changes.
  std::vector<Special> specials_;
  Vector fitted_, penalties_;
  // The first `count_` entries of these are the present column's active coefficients.
  Index count_ = 0;
  Indices active_;
  std::vector<const double*> active_columns_;
  std::vector<double> active_values_;
};

}  // namespace hdsim
