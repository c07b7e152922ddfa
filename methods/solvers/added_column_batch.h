#pragma once

#include <array>
#include <vector>

#include "methods/solvers/column_tiles.h"
#include "methods/solvers/glm.h"

namespace hdsim {

/// Refits a GLM with one column added, for a tile of columns at once. In coordinates where the
/// fitted model's information, bordered by the new column, is the identity, BFGS reaches each
/// maximum-likelihood estimate in a few steps and needs no factorisation. It works with changes
/// from the fitted model, for which single precision is well within the tolerance.
class AddedColumnBatch {
 public:
  /// A column with less than this share of its squared length left, after projection on the fitted
  /// model, needs double precision.
  static constexpr double kLeastShare = 1e-3;

  /// `orthonormal` spans the fitted model, and is orthonormal under its variances.
  AddedColumnBatch(const Regression& regression, const GlmFit& base, const Matrix& orthonormal);

  /// `projections` are the tile's on that basis. `inverse_length` is 1 / the length of what is left
  /// of each column (0 to skip it), and `score` its product with the base residual.
  void fit(const Lanes* tile, const Lanes* projections, const Lanes& inverse_length,
           const Lanes& score);

  [[nodiscard]] bool converged(Index lane) const {
    return inverse_length_[lane] > 0 && error_[lane] < kTolerance;
  }
  [[nodiscard]] double estimate(Index lane) const {
    return static_cast<double>(position_[size_][lane]) * inverse_length_[lane];
  }
  [[nodiscard]] double deviance(Index lane) const;

 private:
  using Point = std::vector<FloatPack>;

  // On the squared last step, in standard errors. That step is taken, so the error is smaller.
  static constexpr float kTolerance = 1e-9F;
  static constexpr Index kMostSteps = 16;
  static constexpr Index kRowsAtOnce = 4;

  template <bool HasClasses>
  FloatPack update_residuals(FloatPack slope);
  void update_gradient();
  void next_step(Index history);

  const Regression* regression_;
  const GlmFit* base_;
  MatrixOf<float> basis_, basis_transposed_;
  bool has_classes_;
  Index size_;  // The added column's coordinate follows the basis's.
  // For each row. A binary response is turned round where that makes its fitted mean the smaller.
  std::vector<float> signs_, means_, signed_variances_;
  Point tile_, predictor_changes_, residual_changes_;
  Point projections_, position_, gradient_, shifts_;
  std::array<Point, kMostSteps + 1> steps_, gradient_changes_;
  std::array<FloatPack, kMostSteps> inverse_curvatures_{};
  FloatPack inverse_length_{}, first_gradient_{}, error_{};
};

}  // namespace hdsim
