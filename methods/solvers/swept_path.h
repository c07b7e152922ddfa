#pragma once

#include "methods/kernels/swept_matrix.h"
#include "methods/solvers/path_solver.h"

namespace hdsim {

/// The exact Gaussian lasso path by sweeps of the Gram matrix, which the subdesign must have. With
/// few columns it is several times as quick as Homotopy, but it loses more digits and cannot break
/// ties. It throws FitError where either would matter.
class SweptPath {
 public:
  /// Starts above the first knot. Penalty factors may be 1, or infinite to leave a column out.
  SweptPath(Subdesign& subdesign, const PenalisedProblem& problem);

  /// The knot that ends the present stretch; 0 on the last.
  [[nodiscard]] double next_lambda() const { return next_lambda_; }
  /// The column that enters or leaves there, or -1.
  [[nodiscard]] Index next_column() const { return next_column_; }
  /// Passes that knot.
  void advance();

  /// The least share of its variance that any column had left when it entered or left. The digits
  /// that are lost grow as this falls.
  [[nodiscard]] double least_pivot() const { return least_pivot_; }

  /// Keeps these columns, which must not be active, out of the rest of the path.
  void leave_out(const Indices& columns);

  /// The columns, padded.
  [[nodiscard]] Index length() const { return levels_.size(); }
  /// One pack of the coefficients, at a penalty on the present stretch.
  [[nodiscard]] Pack coefficients(Index first, double lambda) const {
    return load(&signs_[first]) != 0 ? load(&levels_[first]) - lambda * load(&slopes_[first])
                                     : Pack{};
  }

 private:
  void find_next_knot();

  SweptMatrix matrix_;
  // An active column's coefficient, or another's correlation, is level - lambda * slope.
  Vector levels_, slopes_;
  Vector signs_;    // Zero unless active.
  Vector waiting_;  // 1 for a column that may enter, and otherwise zero.
  Index room_;      // The columns that can still enter before the fit is perfect.
  Index knots_left_;
  double negligible_ = 0;
  double least_pivot_ = 1;
  double lambda_ = kInfinity;
  double next_lambda_ = 0;
  Index next_column_ = -1;
};

}  // namespace hdsim
