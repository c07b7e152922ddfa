#pragma once

#include <vector>

#include "methods/data/curvature.h"
#include "methods/families/family.h"
#include "methods/kernels/inverse_factor.h"
#include "methods/solvers/path_solver.h"
#include "methods/solvers/violation_search.h"

namespace hdsim {

/// The lasso and elastic net for all families. With the signs of the active coefficients held, the
/// objective is smooth: it is minimised by conjugate gradients, preconditioned with an earlier
/// Hessian that is updated as columns come and go. (For the Gaussian lasso that Hessian is exact,
/// and one step is a direct solve.) A coefficient that reaches zero leaves; a column that breaks
/// the optimality condition enters. Correlated columns do not slow it as they do coordinate
/// descent.
///
/// In single precision it gives a draft: rougher, several times quicker, and never reported.
template <typename Real>
class BasicActiveSetSolver final : public PathSolver {
 public:
  static constexpr bool kDraft = std::is_same_v<Real, float>;

  BasicActiveSetSolver(Subdesign& subdesign, PenalisedProblem problem);

  /// Takes `start` as the first guess. Call before any solve.
  void start_from(const SparseFit& start);

  double lambda_max() override;
  bool solve(double lambda) override;
  [[nodiscard]] SparseFit fit() const override;

  /// The fit with its zero members too, and a generous estimate of each coefficient's error.
  void copy_fit_with_errors(SparseFit& fit, std::vector<double>& errors);

  /// Whether a column is in the model, or so near to entering that the solver's error could hide
  /// it.
  bool may_be_active(Index column);

  /// Whether rounding is small beside this penalty. If not, the estimates of error do not hold.
  [[nodiscard]] bool resolves(double lambda) const;

 private:
  using Column = VectorOf<Real>;

  // What is kept for each member of the model.
  enum Property {
    kFactor,
    kSign,  // 0 if unpenalised.
    kValue,
    kSolved,       // The value at the last penalty solved.
    kDrift,        // That value's change from the penalty before that.
    kCorrelation,  // With the present residual.
    kGradient,
    kLastGradient,
    kNewton,
    kDirection,
    kProperties
  };

  [[nodiscard]] Index size() const { return std::ssize(members_); }
  /// Padded with zeros.
  auto all(Property property) { return table_.col(property).head(padded<Real>(size())); }

  void copy_fit(SparseFit& fit) const;
  void add_member(Index column, double sign, double value);
  void leave(Index position);
  void append_to_factor(Index position);
  void refactor();
  void update_correlations();
  double update_gradient();
  bool admit_violators(double tolerance);
  void choose_direction();
  Index first_to_vanish(double& length);
  double move_predictor(double length, double slope, double ridge_curvature);
  double move_along_direction();
  bool step();
  void extrapolate();
  void minimise(double tolerance, bool admit);

  Subdesign* subdesign_;
  PenalisedProblem problem_;
  const ResponseFamily* family_;
  BasicViolationSearch<Real> search_;
  double inverse_n_;
  double mixing_ = 1;
  double response_shift_ = 0;
  double response_scale_ = 0;
  double least_tolerance_ = 0;
  double least_factor_ = kInfinity;
  bool constant_response_ = false;
  double lambda_ = kInfinity;
  double last_ratio_ = 0;  // Of the last penalty to the one before.
  double l1_ = 0;
  double l2_ = 0;

  // These four list the same variables in the same order. The intercept is first, as column -1.
  Indices members_;
  std::vector<const Real*> columns_;
  Eigen::Matrix<Real, Eigen::Dynamic, kProperties> table_;
  BasicInverseFactor<Real> factor_;
  BasicCurvature<Real> curvature_;
  BasicCurvature<Real> factor_curvature_;  // The row weights with which factor_ was built.
  double staleness_ = 0;                   // Steps lost to those old weights.

  Column ones_, predictor_, residual_, change_, trial_, weighted_;
  std::vector<std::pair<double, Index>> violators_;
  double last_decrement_ = 0;  // Zero restarts the conjugate directions.
  double last_length_ = 1;     // Of a step, in units of the preconditioned gradient.
};

using ActiveSetSolver = BasicActiveSetSolver<double>;

}  // namespace hdsim
