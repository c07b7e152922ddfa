#include "methods/solvers/active_set_solver.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "methods/families/family.h"
#include "methods/kernels/kernels.h"
#include "support/base/execution.h"
#include "support/base/ordering.h"
#include "support/base/require.h"

namespace hdsim {
namespace {

// The search for columns that should enter is first made when the members' gradient has fallen to
// this share of the penalty. By then it finds nearly all of them, so the members need not be solved
// to full precision both before and after they enter. The value only affects speed.
constexpr double kEarlyLook = 1e-2;

template <typename Real>
struct Precision;

template <>
struct Precision<double> {
  // The optimality conditions are met to this share of the penalty. That keeps coefficients well
  // within the 1e-4 by which `check` lets them move.
  static constexpr double kOptimality = 1e-5;
  // A column enters only if it breaks its condition by this multiple of the tolerance. Otherwise
  // rounding could make one enter and leave for ever.
  static constexpr double kAdmission = 1;
  // No tolerance can be met below the rounding in a gradient. These bound it, as shares of the
  // response's SD and of its mean: some 1e4 and 1e3 times the unit roundoff, which allows for the
  // sums over rows and for the steps that build up the predictor.
  static constexpr double kScaleNoise = 1e-11;
  static constexpr double kMeanNoise = 1e-13;
  // The share added to the Hessian's diagonal. It is above the rounding in a pivot, so that a
  // dependent column gets a tiny positive one, and too small to slow convergence.
  static constexpr double kRidge = 1e-11;
  // Keeps a pivot positive where every row's weight has underflowed. Its inverse does not overflow.
  static constexpr double kTiny = 1e-200;
  // The cap on steps, for each hundred rows. It only guards against a fault.
  static constexpr Index kMostSteps = 5000;
};

// The same for a draft. The noise is about three units of single precision's roundoff.
template <>
struct Precision<float> {
  static constexpr double kOptimality = 1e-3;
  // A column left out wrongly would not show in the draft's estimate of its own error.
  static constexpr double kAdmission = 0.1;
  static constexpr double kScaleNoise = 3e-7;
  static constexpr double kMeanNoise = 3e-7;
  static constexpr double kRidge = 1e-6;
  static constexpr double kTiny = 1e-25;
  // A draft that needs more than this is no quicker than the full solution, which then replaces it.
  static constexpr Index kMostSteps = 100;
};

}  // namespace

template <typename Real>
BasicActiveSetSolver<Real>::BasicActiveSetSolver(Subdesign& subdesign, PenalisedProblem problem)
    : subdesign_(&subdesign),
      problem_(std::move(problem)),
      family_(&problem_.response.family()),
      search_(subdesign, problem_),
      inverse_n_(1 / static_cast<double>(subdesign.rows())),
      ones_(pad<Real>(subdesign.ones().head(subdesign.rows()))) {
  if (problem_.penalty.kind == PenaltyKind::elastic_net) mixing_ = problem_.penalty.mixing;
  require(mixing_ > 0 && mixing_ <= 1, "mixing is {}; it must be above 0 and at most 1", mixing_);
  Response& response = problem_.response;
  Vector standard = response.y();
  const Scaling scaling = standardise(standard);
  if (family_->linear) {
    response_shift_ = scaling.mean;
    response.set_y(standard * scaling.scale);
  }
  if (kDraft) response.prepare_single_precision();
  constant_response_ =
      scaling.scale == 0 && (!(family_->counts || family_->survival) || scaling.mean == 0);
  response_scale_ = scaling.scale > 0 ? scaling.scale : 1;
  least_tolerance_ = Precision<Real>::kScaleNoise * response_scale_ +
                     Precision<Real>::kMeanNoise * std::abs(response.y().mean());
  const double intercept = family_->survival ? 0 : response.first_intercept(response.weights());
  predictor_ = pad<Real>(response.with_offset(Vector::Constant(response.rows(), intercept)));
  residual_ = change_ = trial_ = weighted_ = Column::Zero(ones_.size());
  problem_.response.evaluate(predictor_, residual_, curvature_);
  add_member(-1, 0, intercept);
  if (problem_.penalty_factors.size() == 0) least_factor_ = 1;
  for (Index j = 0; j < problem_.penalty_factors.size() && !constant_response_; ++j) {
    if (problem_.factor(j) > 0) {
      least_factor_ = std::min(least_factor_, problem_.factor(j));
    } else if (subdesign.scaling(j).scale > 0) {
      add_member(j, 0, 0);
    }
  }
  refactor();
  update_correlations();
}

template <typename Real>
void BasicActiveSetSolver<Real>::start_from(const SparseFit& start) {
  if (constant_response_) return;
  const double first_intercept = table_(0, kValue);
  for (std::size_t k = 0; k < start.columns.size(); ++k) {
    const Index j = start.columns[k];
    const double weight = problem_.factor(j);
    if (weight == 0 || std::isinf(weight) || subdesign_->scaling(j).scale == 0) continue;
    if (start.values[k] != 0) add_member(j, std::copysign(1.0, start.values[k]), start.values[k]);
  }
  if (!family_->linear) table_(0, kValue) = static_cast<Real>(start.intercept);
  all(kSolved) = all(kDirection) = all(kValue);
  table_(0, kDirection) -= static_cast<Real>(first_intercept);
  combine(columns_, all(kDirection).data(), ones_.size(), change_.data());
  predictor_ += change_;
  problem_.response.evaluate(predictor_, residual_, curvature_);
  refactor();
  update_correlations();
}

template <typename Real>
void BasicActiveSetSolver<Real>::add_member(Index column, double sign, double value) {
  const Index position = size();
  // The table always keeps a spare row of zeros, which leave() shifts into the last member's place.
  // The table grows by whole multiples of 64 rows, so that vector code can read past the last
  // member.
  if (position + 1 >= table_.rows()) {
    const Index added = table_.rows() + 64;
    table_.conservativeResize(table_.rows() + added, Eigen::NoChange);
    table_.bottomRows(added).setZero();
  }
  members_.push_back(column);
  columns_.push_back(column < 0 ? ones_.data() : subdesign_->column<Real>(column));
  if (column >= 0) search_.hide(column);
  table_(position, kFactor) = static_cast<Real>(column < 0 ? 0 : problem_.factor(column));
  table_(position, kSign) = static_cast<Real>(sign);
  table_(position, kValue) = static_cast<Real>(value);
  last_decrement_ = 0;
}

template <typename Real>
void BasicActiveSetSolver<Real>::leave(Index position) {
  search_.show(members_[position], problem_.factor(members_[position]));
  for (Index property = 0; property <= kCorrelation; ++property)
    std::copy_n(&table_(position + 1, property), size() - position, &table_(position, property));
  members_.erase(members_.begin() + position);
  columns_.erase(columns_.begin() + position);
  table_.row(size()).setZero();
  factor_.remove(position);
  last_decrement_ = 0;
}

// A column that depends on the others gets a tiny pivot. The next direction then runs along the
// dependence until a coefficient reaches zero, which swaps the two.
template <typename Real>
void BasicActiveSetSolver<Real>::append_to_factor(Index position) {
  if (position % 64 == 63) check_cancelled();
  factor_curvature_.weigh(columns_[position], weighted_);
  Real* cross = all(kNewton).data();
  dots(ColumnsOf<Real>(columns_).first(position + 1), weighted_.data(), ones_.size(), inverse_n_,
       cross);
  // A partial likelihood is flat in the intercept, so a pivot of 1 holds that still. Its other
  // diagonal entries are differences, which rounding can take below zero.
  if (family_->survival)
    cross[position] = position == 0 ? 1 : std::abs(cross[position]) + Real(1e-12);
  const double diagonal =
      cross[position] + l2_ * table_(position, kFactor) + Precision<Real>::kTiny;
  const double least = Precision<Real>::kRidge;
  for (double ridge = least; !factor_.append(cross, diagonal * (1 + ridge), least / 10 * diagonal);
       ridge *= 10) {
    if (ridge > 1e20) throw FitError("the penalised fit overflowed");
  }
}

template <typename Real>
void BasicActiveSetSolver<Real>::refactor() {
  factor_curvature_ = curvature_;
  factor_.clear();
  for (Index position = 0; position < size(); ++position) append_to_factor(position);
  staleness_ = 0;
  last_decrement_ = 0;
  last_length_ = 1;
}

template <typename Real>
void BasicActiveSetSolver<Real>::update_correlations() {
  dots(columns_, residual_.data(), ones_.size(), inverse_n_, all(kCorrelation).data());
}

// Sets the downhill gradient over the members, and returns its largest entry.
template <typename Real>
double BasicActiveSetSolver<Real>::update_gradient() {
  all(kGradient) =
      all(kCorrelation) - all(kFactor).cwiseProduct(static_cast<Real>(l1_) * all(kSign) +
                                                    static_cast<Real>(l2_) * all(kValue));
  if (!std::isfinite(all(kGradient).sum())) throw FitError("the penalised fit overflowed");
  return all(kGradient).cwiseAbs().maxCoeff();
}

template <typename Real>
bool BasicActiveSetSolver<Real>::admit_violators(double tolerance) {
  search_.run(residual_, l1_ + std::min(tolerance, 0.0) / least_factor_);
  const std::span<const Real> correlations = search_.correlate(residual_);
  const std::span<const Index> suspects = search_.suspects();
  violators_.clear();
  for (Index k = 0; k < std::ssize(suspects); ++k) {
    const double excess = std::abs(correlations[k]) - l1_ * problem_.factor(suspects[k]);
    if (excess > tolerance) violators_.emplace_back(-excess, k);
  }
  // Correlated columns break their conditions together, and most are satisfied once the worst few
  // have entered. So the model grows by at most half, plus eight, at a time. A lasso also never
  // holds more columns than there are rows.
  const Index room = l2_ > 0 ? subdesign_->columns() : subdesign_->rows() - size();
  const Index count = std::min(std::ssize(violators_), std::clamp<Index>(room, 1, 8 + size() / 2));
  std::partial_sort(violators_.begin(), violators_.begin() + count, violators_.end());
  for (Index v = 0; v < count; ++v) {
    // Of identical columns, only the first enters.
    if (v > 0 && l2_ == 0 && violators_[v].first == violators_[v - 1].first) continue;
    const Index k = violators_[v].second;
    add_member(suspects[k], std::copysign(1.0, correlations[k]), 0);
    table_(size() - 1, kCorrelation) = correlations[k];
    append_to_factor(size() - 1);
  }
  return count > 0;
}

template <typename Real>
void BasicActiveSetSolver<Real>::choose_direction() {
  factor_.solve(all(kGradient).data(), all(kNewton).data());
  const double decrement = all(kNewton).dot(all(kGradient));
  bool conjugate = last_decrement_ > 0;
  if (conjugate) {
    // The decrement is the gradient's squared length under the stored Hessian. With an exact
    // Hessian a step would cut it by 1e4 or more, which counts as no loss. No cut at all counts as
    // one whole step lost to the old weights.
    staleness_ += std::clamp(std::log10(decrement / last_decrement_) / 4 + 1, 0.0, 1.0);
    const double polak_ribiere =
        (decrement - all(kNewton).dot(all(kLastGradient))) / last_decrement_;
    all(kDirection) =
        all(kNewton) + static_cast<Real>(std::max(polak_ribiere, 0.0)) * all(kDirection);
    // A conjugate direction with under a tenth of the plain one's slope is not worth taking.
    conjugate = all(kDirection).dot(all(kGradient)) > 0.1 * decrement;
  }
  if (!conjugate) all(kDirection) = all(kNewton);
  all(kLastGradient) = all(kGradient);
  last_decrement_ = decrement;
}

// The member that first reaches zero within `length`, which is cut to that point; or -1.
template <typename Real>
Index BasicActiveSetSolver<Real>::first_to_vanish(double& length) {
  const Real* signs = all(kSign).data();
  const Real* values = all(kValue).data();
  const Real* direction = all(kDirection).data();
  Index first = -1;
  for_each_sign_change(size(), signs, values, direction, static_cast<Real>(length), [&](Index k) {
    const double limit = std::max(-static_cast<double>(values[k]) / direction[k], 0.0);
    if (signs[k] * direction[k] >= 0 || (first >= 0 && limit >= length)) return;
    length = limit;
    first = k;
  });
  return first;
}

// Moves by `length` along change_, or less if that would overshoot the line's minimum by much.
template <typename Real>
double BasicActiveSetSolver<Real>::move_predictor(double length, double slope,
                                                  double ridge_curvature) {
  const bool quadratic = family_->linear;
  // The curvature says nothing about a predictor 10 away, where a mean has changed 20,000-fold.
  if (!quadratic) length = std::min(length, 10.0 / change_.cwiseAbs().maxCoeff());
  const double penalty_slope = quadratic ? 0 : slope - residual_.dot(change_) * inverse_n_;
  // A step is kept unless the slope at its end has turned round by half of the slope at its start.
  // Forty halvings leave a step of 1e-12, which is as good as none.
  for (int halving = 0; halving < 40; ++halving, length /= 2) {
    trial_ = predictor_ + static_cast<Real>(length) * change_;
    problem_.response.evaluate(trial_, residual_, curvature_);
    if (quadratic ||
        residual_.dot(change_) * inverse_n_ + penalty_slope - length * ridge_curvature >=
            -0.5 * slope) {
      predictor_.swap(trial_);
      return length;
    }
  }
  problem_.response.evaluate(predictor_, residual_, curvature_);
  return 0;
}

// Returns the length of the step to the line's minimum, which a vanishing member may cut short.
template <typename Real>
double BasicActiveSetSolver<Real>::move_along_direction() {
  const double slope = all(kGradient).dot(all(kDirection));
  if (!(slope > 0)) return 0;
  const double ridge_curvature = l2_ > 0 ? l2_ * all(kFactor).dot(all(kDirection).cwiseAbs2()) : 0;
  combine(columns_, all(kDirection).data(), ones_.size(), change_.data());
  const double curvature = curvature_.along(change_) * inverse_n_ + ridge_curvature;
  const double best = std::min(slope / curvature, 1e30);
  double limit = best;
  const Index blocking = first_to_vanish(limit);
  const double length = limit > 0 ? move_predictor(limit, slope, ridge_curvature) : 0;
  all(kValue) += static_cast<Real>(length) * all(kDirection);
  if (blocking >= 0 && length == limit) leave(blocking);
  update_correlations();
  return best;
}

// Returns false if a newcomer had the wrong direction, and left without any move.
template <typename Real>
bool BasicActiveSetSolver<Real>::step() {
  // Rebuilding the factor costs about as much as one step for each six members, so it pays once
  // that many steps have been lost to the old weights.
  if (staleness_ > 1 + static_cast<double>(size()) / 6) refactor();
  choose_direction();
  Index newcomer = size();
  while (newcomer > 1 && table_(newcomer - 1, kValue) == 0) --newcomer;
  for (; newcomer < size(); ++newcomer) {
    if (table_(newcomer, kSign) * table_(newcomer, kDirection) < 0) {
      leave(newcomer);
      return false;
    }
  }
  last_length_ = move_along_direction();
  return true;
}

// On a regular grid the last change in the solution is a better first step than an old Hessian's,
// which pays when a penalty takes only a few steps.
template <typename Real>
void BasicActiveSetSolver<Real>::extrapolate() {
  update_gradient();
  all(kDirection) = all(kDrift);
  move_along_direction();
}

template <typename Real>
void BasicActiveSetSolver<Real>::minimise(double tolerance, bool admit) {
  tolerance = std::max(tolerance, least_tolerance_);
  last_decrement_ = 0;
  bool looked = !admit;
  bool try_borderline = kDraft;
  const Index cap = Precision<Real>::kMostSteps * (100 + subdesign_->rows()) / 100;
  for (Index iteration = 0; iteration < cap; ++iteration) {
    check_cancelled();
    const double error = update_gradient();
    const bool converged = error <= tolerance;
    if (converged && !admit) return;
    if (converged || (!looked && error <= kEarlyLook * l1_ * least_factor_)) {
      looked = true;
      // A near copy of a member can take over much of its coefficient, though it misses its own
      // condition by less than a draft's error. So a draft lets such columns try to enter, once.
      const bool borderline = converged && std::exchange(try_borderline, false);
      if (admit_violators(borderline ? -2 * error : Precision<Real>::kAdmission * tolerance)) {
        update_gradient();
      } else if (converged) {
        return;
      }
    }
    // A newcomer that points the wrong way leaves without a step. The members must then move before
    // the next search, or the same column would enter and leave for ever.
    while (!step()) update_gradient();
  }
  throw FitError(fmt::format("the penalised fit did not converge in {} steps at lambda = {:.4g}",
                             cap, lambda_));
}

template <typename Real>
double BasicActiveSetSolver<Real>::lambda_max() {
  if (constant_response_) return 0;
  minimise(0, false);
  // If the unpenalised columns fit the response exactly, what is left is rounding and not signal.
  if (residual_.norm() * std::sqrt(inverse_n_) <= 100 * least_tolerance_) return 0;
  return search_.largest_ratio(residual_, problem_) / mixing_;
}

template <typename Real>
bool BasicActiveSetSolver<Real>::solve(double lambda) {
  const double ratio = lambda / lambda_;
  const bool regular = ratio > 0.9 && std::abs(ratio - last_ratio_) < 1e-6;
  last_ratio_ = ratio;
  lambda_ = lambda;
  if (constant_response_) return true;
  l1_ = lambda * mixing_;
  l2_ = lambda * (1 - mixing_);
  if (regular && kDraft) extrapolate();
  const bool penalised = std::isfinite(least_factor_);
  const double scale = std::min(l1_ * least_factor_, response_scale_);
  minimise(penalised ? Precision<Real>::kOptimality * scale : 0, penalised);
  all(kDrift) = all(kValue) - all(kSolved);
  all(kSolved) = all(kValue);
  return true;
}

template <typename Real>
void BasicActiveSetSolver<Real>::copy_fit(SparseFit& fit) const {
  fit.lambda = lambda_;
  fit.intercept = table_(0, kValue) + response_shift_;
  fit.columns.assign(members_.begin() + 1, members_.end());
  fit.values.assign(&table_(1, kValue), &table_(size(), kValue));
}

template <typename Real>
SparseFit BasicActiveSetSolver<Real>::fit() const {
  SparseFit fit;
  copy_fit(fit);
  for (Index k = size() - 2; k >= 0; --k) {
    if (fit.values[k] != 0) continue;
    fit.columns.erase(fit.columns.begin() + k);
    fit.values.erase(fit.values.begin() + k);
  }
  return fit;
}

// A coefficient's error is estimated by three terms. The first is six times the Newton step still
// to be taken, which allows for the stored Hessian being out of date. The second, 1.5% of its
// change since the last penalty, allows for columns that were left out by a hair. The third is
// rounding. The factors are empirical: docs/performance.md gives the worst error that was seen
// against them.
template <typename Real>
void BasicActiveSetSolver<Real>::copy_fit_with_errors(SparseFit& fit, std::vector<double>& errors) {
  copy_fit(fit);
  factor_.solve(all(kGradient).data(), all(kNewton).data());
  const auto reach = static_cast<Real>(6 * std::max(last_length_, 1.0));
  all(kNewton) = reach * all(kNewton).cwiseAbs() + Real(0.015) * all(kDrift).cwiseAbs() +
                 Real(1e-5) * all(kValue).cwiseAbs();
  errors.assign(&table_(1, kNewton), &table_(size(), kNewton));
}

template <typename Real>
bool BasicActiveSetSolver<Real>::may_be_active(Index column) {
  const double correlation =
      dot(subdesign_->column<Real>(column), residual_.data(), ones_.size()) * inverse_n_;
  const double tolerance = std::max(Precision<Real>::kOptimality * l1_, least_tolerance_);
  // Errors in the members' coefficients add up in a correlation, so the margin is generous.
  return std::abs(correlation) + 20 * tolerance >= l1_ * problem_.factor(column);
}

template <typename Real>
bool BasicActiveSetSolver<Real>::resolves(double lambda) const {
  return least_tolerance_ <= 5 * Precision<Real>::kOptimality * lambda * mixing_;
}

template class BasicActiveSetSolver<double>;
template class BasicActiveSetSolver<float>;

}  // namespace hdsim
