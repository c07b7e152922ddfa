#pragma once

#include <vector>

#include "methods/core/inverse_factor.h"
#include "methods/solvers/path_solver.h"
#include "methods/solvers/screen.h"

namespace hdsim {

/// The lasso and elastic net for all families. With the signs of the active coefficients held, the
/// objective is smooth: it is minimised by conjugate gradients, preconditioned with an earlier
/// Hessian that is updated as columns come and go. (For the Gaussian lasso that Hessian is exact,
/// and one step is a direct solve.) A coefficient that reaches zero leaves; a column that breaks
/// the optimality condition enters. Correlated columns do not slow it as they do coordinate
/// descent.
class ActiveSetSolver final : public PathSolver {
 public:
  ActiveSetSolver(Subsample& subsample, PenalisedProblem problem);

  /// Takes `start` as the first guess. Call before any solve.
  void start_from(const SparseFit& start);

  double lambda_max() override;
  bool solve(double lambda) override;
  [[nodiscard]] SparseFit fit() const override;

 private:
  struct Member {
    Index column;  // -1 for the intercept.
    double weight;
    double sign;  // 0 if unpenalised.
    double value;
    double correlation;  // With the present residual.
  };

  void enter(const Member& member, const double* values);
  void leave(Index position);
  void append_to_factor(Index position);
  void refactor();
  void update_correlations();
  double update_gradient();
  bool admit_violators(double tolerance);
  void choose_direction();
  double move_predictor(double length, double slope, double ridge_curvature);
  bool step();
  void minimise(double tolerance, bool admit);

  Subsample* subsample_;
  PenalisedProblem problem_;
  Screen screen_;
  double inverse_n_;
  double mixing_ = 1;
  double response_shift_ = 0;
  double response_scale_ = 0;
  double least_tolerance_ = 0;
  double least_weight_ = kInfinity;
  bool constant_response_ = false;
  double lambda_ = kInfinity;
  double l1_ = 0;
  double l2_ = 0;

  // members_, columns_ and factor_ list the same variables in the same order, intercept first.
  std::vector<Member> members_;
  std::vector<const double*> columns_;
  InverseFactor factor_;
  Vector factor_variance_;  // The row weights with which factor_ was built.
  double staleness_ = 0;    // Steps lost to those old weights.

  Vector y_, predictor_, residual_, variance_, change_, trial_, weighted_;
  std::vector<double> gradient_, last_gradient_, direction_, scratch_, suspect_correlations_;
  double last_decrement_ = 0;  // Zero restarts the conjugate directions.
};

}  // namespace hdsim
