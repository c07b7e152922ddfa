#pragma once

#include "methods/core/matrix.h"
#include "support/base/numbers.h"

namespace hdsim {

/// The scaled lasso (Sun and Zhang 2012) of one standardised column on the others, which needs only
/// their correlations. Its penalty is lambda times the root mean square of its own residuals.
class NodeRegression {
 public:
  /// The correlations must outlive it. A constant column has zeros throughout.
  NodeRegression(const Matrix& correlations, Index node, double lambda);

  /// The same regression without one more column.
  [[nodiscard]] NodeRegression without(Index column) const;

  [[nodiscard]] double slope(Index column) const;
  /// The mean product of the two regressions' residuals.
  [[nodiscard]] double residual_product(const NodeRegression& other) const;
  [[nodiscard]] bool converged() const { return converged_; }
  /// The other columns explain this one entirely, as they do a duplicate.
  [[nodiscard]] bool is_exact() const;

 private:
  void solve();
  /// Returns whether the slopes of the working set have settled.
  bool descend();
  void renew_products();

  const Matrix* correlations_;
  Index node_;
  Index left_out_ = -1;
  double lambda_;
  Indices working_;
  Vector slopes_;
  /// Of the residual with every column.
  Vector products_;
  double sigma_ = 1;
  bool converged_ = true;
};

}  // namespace hdsim
