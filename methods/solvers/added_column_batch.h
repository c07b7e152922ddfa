#pragma once

#include <array>
#include <vector>

#include "methods/solvers/column_tiles.h"
#include "methods/solvers/glm.h"

namespace hdsim {

/// Refits a GLM with one column added, for a tile of columns at once. In coordinates where the
/// fitted model's information, bordered by the new column, is the identity, BFGS reaches each
/// maximum-likelihood estimate in a few steps and needs no factorisation.
class AddedColumnBatch {
 public:
  /// `orthonormal` spans the fitted model, and is orthonormal under its variances.
  AddedColumnBatch(const RegressionSample& sample, const GlmFit& base, Matrix orthonormal);

  /// `projections` are the tile's on that basis. `inverse_length` is 1 / the length of what is left
  /// of each column (0 to skip it), and `score` its product with the base residual.
  void fit(const Lanes* tile, const Lanes* projections, const Lanes& inverse_length,
           const Lanes& score);

  [[nodiscard]] bool converged(Index lane) const { return error_[lane] < kTolerance; }
  [[nodiscard]] double estimate(Index lane) const { return estimate_[lane]; }
  [[nodiscard]] double deviance(Index lane) const;

 private:
  using Point = std::vector<Lanes>;

  // On the squared last step, in standard errors. That step is taken, so the error is smaller.
  static constexpr double kTolerance = 1e-9;
  static constexpr Index kMostSteps = 16;

  template <Family Model>
  Lanes update_residuals(const Lanes* tile, const Lanes& slope);
  void update_gradient(const Lanes* tile, const Lanes* projections, const Lanes& inverse_length);
  void next_step(Index history);

  const RegressionSample* sample_;
  const GlmFit* base_;
  Matrix basis_;
  Matrix basis_transposed_;
  Index size_;  // The added column's coordinate follows the basis's.
  Point position_, gradient_, shifts_, predictor_, residual_;
  std::array<Point, kMostSteps + 1> steps_, gradient_changes_;
  std::array<Lanes, kMostSteps> inverse_curvatures_{};
  Lanes error_, estimate_;
};

}  // namespace hdsim
