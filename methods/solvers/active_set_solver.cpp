#include "methods/solvers/active_set_solver.h"

#include <algorithm>
#include <cmath>

#include "methods/core/family.h"
#include "methods/core/kernels.h"
#include "methods/core/ordering.h"
#include "methods/core/require.h"

namespace hdsim {
namespace {

// The optimality conditions are met to this share of the penalty.
constexpr double kOptimality = 1e-5;
// Looking for violators this early saves converging twice.
constexpr double kEarlyLook = 1e-2;

}  // namespace

ActiveSetSolver::ActiveSetSolver(Subsample& subsample, PenalisedProblem problem)
    : subsample_(&subsample),
      problem_(std::move(problem)),
      screen_(subsample, problem_),
      inverse_n_(1 / static_cast<double>(subsample.rows())) {
  if (problem_.penalty.kind == PenaltyKind::elastic_net) mixing_ = problem_.penalty.mixing;
  require(mixing_ > 0 && mixing_ <= 1, "mixing is {}; it must be above 0 and at most 1", mixing_);
  const Family family = problem_.family;
  Vector y = problem_.y;
  Vector offset = problem_.offset.size() == 0 ? Vector::Zero(y.size()) : problem_.offset;
  if (family == Family::gaussian) {
    y -= offset;
    offset.setZero();
  }
  Vector standard = y;
  const Scaling scaling = standardise(standard);
  if (family == Family::gaussian) {
    response_shift_ = scaling.mean;
    y = standard * scaling.scale;
  }
  constant_response_ = scaling.scale == 0 && (family != Family::poisson || scaling.mean == 0);
  response_scale_ = scaling.scale > 0 ? scaling.scale : 1;
  least_tolerance_ = 1e-11 * response_scale_ + 1e-13 * std::abs(y.mean());
  const double intercept = link(family, y.mean()) - offset.mean();
  y_ = pad(y);
  predictor_ = pad(offset.array() + intercept);
  residual_ = variance_ = change_ = trial_ = weighted_ = Vector::Zero(y_.size());
  evaluate_family(family, y_, predictor_, subsample.ones(), residual_, variance_);
  factor_variance_ = variance_;
  enter({.column = -1, .weight = 0, .sign = 0, .value = intercept, .correlation = 0},
        subsample.ones().data());
  if (problem_.penalty_weights.size() == 0) least_weight_ = 1;
  for (Index j = 0; j < problem_.penalty_weights.size() && !constant_response_; ++j) {
    if (problem_.weight(j) > 0) {
      least_weight_ = std::min(least_weight_, problem_.weight(j));
    } else if (subsample.scaling(j).scale > 0) {
      enter({.column = j, .weight = 0, .sign = 0, .value = 0, .correlation = 0},
            subsample.column(j));
    }
  }
  update_correlations();
}

void ActiveSetSolver::start_from(const SparseFit& start) {
  if (constant_response_) return;
  for (std::size_t k = 0; k < start.columns.size(); ++k) {
    const Index j = start.columns[k];
    const double weight = problem_.weight(j);
    if (weight == 0 || std::isinf(weight) || subsample_->scaling(j).scale == 0) continue;
    enter({.column = j,
           .weight = weight,
           .sign = std::copysign(1.0, start.values[k]),
           .value = start.values[k],
           .correlation = 0},
          subsample_->column(j));
    add_combination({&columns_.back(), 1}, &start.values[k], y_.size(), predictor_.data());
  }
  if (problem_.family != Family::gaussian) {
    predictor_ += (start.intercept - members_[0].value) * subsample_->ones();
    members_[0].value = start.intercept;
  }
  evaluate_family(problem_.family, y_, predictor_, subsample_->ones(), residual_, variance_);
  if (problem_.family != Family::gaussian) refactor();
  update_correlations();
}

void ActiveSetSolver::enter(const Member& member, const double* values) {
  members_.push_back(member);
  columns_.push_back(values);
  if (member.column >= 0) screen_.hide(member.column);
  append_to_factor(std::ssize(members_) - 1);
  last_decrement_ = 0;
}

void ActiveSetSolver::leave(Index position) {
  screen_.show(members_[position].column, members_[position].weight);
  members_.erase(members_.begin() + position);
  columns_.erase(columns_.begin() + position);
  factor_.remove(position);
  last_decrement_ = 0;
}

// A column that depends on the others gets a tiny pivot. The next direction then runs along the
// dependence until a coefficient reaches zero, which swaps the two.
void ActiveSetSolver::append_to_factor(Index position) {
  weighted_ =
      factor_variance_.cwiseProduct(Eigen::Map<const Vector>(columns_[position], y_.size()));
  scratch_.resize(position + 1);
  dots(ColumnList(columns_).first(position + 1), weighted_.data(), y_.size(), inverse_n_,
       scratch_.data());
  const double diagonal = scratch_[position] + l2_ * members_[position].weight + 1e-200;
  for (double ridge = 1e-11;
       !factor_.append(scratch_.data(), diagonal * (1 + ridge), 1e-12 * diagonal); ridge *= 100) {
    if (ridge > 1e20) throw FitError("the penalised fit overflowed");
  }
}

void ActiveSetSolver::refactor() {
  factor_variance_ = variance_;
  factor_.clear();
  for (Index position = 0; position < std::ssize(members_); ++position) append_to_factor(position);
  staleness_ = 0;
  last_decrement_ = 0;
}

void ActiveSetSolver::update_correlations() {
  scratch_.resize(members_.size());
  dots(columns_, residual_.data(), y_.size(), inverse_n_, scratch_.data());
  for (std::size_t k = 0; k < members_.size(); ++k) members_[k].correlation = scratch_[k];
}

// Sets the downhill gradient over the members, and returns its largest entry.
double ActiveSetSolver::update_gradient() {
  gradient_.resize(members_.size());
  double largest_entry = 0;
  double total = 0;
  for (std::size_t k = 0; k < members_.size(); ++k) {
    const Member& member = members_[k];
    gradient_[k] = member.correlation - member.weight * (l1_ * member.sign + l2_ * member.value);
    largest_entry = std::max(largest_entry, std::abs(gradient_[k]));
    total += gradient_[k];
  }
  if (!std::isfinite(total)) throw FitError("the penalised fit overflowed");
  return largest_entry;
}

bool ActiveSetSolver::admit_violators(double tolerance) {
  screen_.search(residual_, l1_);
  screen_.correlate(residual_, suspect_correlations_);
  const std::span<const Index> suspects = screen_.suspects();
  std::vector<std::pair<double, Index>> violators;
  for (Index k = 0; k < std::ssize(suspects); ++k) {
    const double excess = std::abs(suspect_correlations_[k]) - l1_ * problem_.weight(suspects[k]);
    if (excess > tolerance) violators.emplace_back(-excess, k);
  }
  // Most of a crowd of violators are explained by the worst few.
  const Index room = l2_ > 0 ? subsample_->columns() : subsample_->rows() - std::ssize(members_);
  const Index count =
      std::min(std::ssize(violators), std::clamp<Index>(room, 1, 8 + std::ssize(members_) / 2));
  std::partial_sort(violators.begin(), violators.begin() + count, violators.end());
  for (Index v = 0; v < count; ++v) {
    // Of identical columns, only the first enters.
    if (v > 0 && l2_ == 0 && violators[v].first == violators[v - 1].first) continue;
    const Index k = violators[v].second;
    const double correlation = suspect_correlations_[k];
    enter({.column = suspects[k],
           .weight = problem_.weight(suspects[k]),
           .sign = std::copysign(1.0, correlation),
           .value = 0,
           .correlation = correlation},
          subsample_->column(suspects[k]));
  }
  return count > 0;
}

void ActiveSetSolver::choose_direction() {
  const auto size = std::ssize(members_);
  scratch_.resize(size);
  factor_.solve(gradient_.data(), scratch_.data());
  const Eigen::Map<const Vector> newton(scratch_.data(), size);
  const Eigen::Map<const Vector> gradient(gradient_.data(), size);
  const double decrement = newton.dot(gradient);
  bool conjugate = last_decrement_ > 0;
  if (conjugate) {
    // An exact Hessian would have shrunk the decrement far more.
    staleness_ += std::clamp(std::log10(decrement / last_decrement_) / 4 + 1, 0.0, 1.0);
    const double polak_ribiere =
        (decrement - newton.dot(Eigen::Map<const Vector>(last_gradient_.data(), size))) /
        last_decrement_;
    Eigen::Map<Vector> direction(direction_.data(), size);
    direction = newton + std::max(polak_ribiere, 0.0) * direction;
    conjugate = direction.dot(gradient) > 0.1 * decrement;
  }
  if (!conjugate) direction_ = scratch_;
  last_gradient_ = gradient_;
  last_decrement_ = decrement;
}

// Moves by `length` along change_, or less if that would overshoot the line's minimum by much.
double ActiveSetSolver::move_predictor(double length, double slope, double ridge_curvature) {
  const bool quadratic = problem_.family == Family::gaussian;
  if (!quadratic) length = std::min(length, 10 / change_.cwiseAbs().maxCoeff());
  const double penalty_slope = quadratic ? 0 : slope - residual_.dot(change_) * inverse_n_;
  for (int halving = 0; halving < 40; ++halving, length /= 2) {
    trial_ = predictor_ + length * change_;
    evaluate_family(problem_.family, y_, trial_, subsample_->ones(), residual_, variance_);
    if (quadratic ||
        residual_.dot(change_) * inverse_n_ + penalty_slope - length * ridge_curvature >=
            -0.5 * slope) {
      predictor_.swap(trial_);
      return length;
    }
  }
  evaluate_family(problem_.family, y_, predictor_, subsample_->ones(), residual_, variance_);
  return 0;
}

// Returns false if a newcomer had the wrong direction, and left without any move.
bool ActiveSetSolver::step() {
  if (staleness_ > 1 + static_cast<double>(members_.size()) / 6) refactor();
  choose_direction();
  double slope = 0;
  double ridge_curvature = 0;
  double limit = kInfinity;
  Index blocking = -1;
  for (Index k = 0; k < std::ssize(members_); ++k) {
    const Member& member = members_[k];
    slope += gradient_[k] * direction_[k];
    ridge_curvature += l2_ * member.weight * direction_[k] * direction_[k];
    const double approach = -member.sign * direction_[k];
    const double distance = member.sign * member.value;
    // Signed so that the test almost never passes, and is predicted well.
    if (distance < limit * approach && approach > 0) {
      limit = std::max(distance / approach, 0.0);
      blocking = k;
    }
  }
  if (limit == 0) {
    leave(blocking);
    return false;
  }
  if (slope == 0) return true;
  change_.setZero();
  add_combination(columns_, direction_.data(), y_.size(), change_.data());
  const double curvature = variance_.dot(change_.cwiseAbs2()) * inverse_n_ + ridge_curvature;
  const double length = move_predictor(std::min(slope / curvature, limit), slope, ridge_curvature);
  for (std::size_t k = 0; k < members_.size(); ++k) members_[k].value += length * direction_[k];
  if (length == limit) leave(blocking);
  update_correlations();
  return true;
}

void ActiveSetSolver::minimise(double tolerance, bool admit) {
  tolerance = std::max(tolerance, least_tolerance_);
  last_decrement_ = 0;
  bool looked = !admit;
  const Index cap = 5000 + 50 * subsample_->rows();
  for (Index iteration = 0; iteration < cap; ++iteration) {
    const double error = update_gradient();
    const bool converged = error <= tolerance;
    if (converged && !admit) return;
    if (converged || (!looked && error <= kEarlyLook * l1_ * least_weight_)) {
      looked = true;
      if (admit_violators(tolerance)) {
        update_gradient();
      } else if (converged) {
        return;
      }
    }
    // The others must move before it is looked at again, or it would enter and leave for ever.
    while (!step()) update_gradient();
  }
  throw FitError(fmt::format("the penalised fit did not converge in {} steps at lambda = {:.4g}",
                             cap, lambda_));
}

double ActiveSetSolver::lambda_max() {
  if (constant_response_) return 0;
  minimise(0, false);
  if (residual_.norm() * std::sqrt(inverse_n_) <= 100 * least_tolerance_) return 0;
  return screen_.largest_ratio(residual_, problem_) / mixing_;
}

bool ActiveSetSolver::solve(double lambda) {
  lambda_ = lambda;
  if (constant_response_) return true;
  l1_ = lambda * mixing_;
  l2_ = lambda * (1 - mixing_);
  const bool penalised = std::isfinite(least_weight_);
  minimise(penalised ? kOptimality * std::min(l1_ * least_weight_, response_scale_) : 0, penalised);
  return true;
}

SparseFit ActiveSetSolver::fit() const {
  SparseFit fit{.lambda = lambda_, .intercept = members_[0].value + response_shift_};
  fit.columns.reserve(members_.size());
  fit.values.reserve(members_.size());
  for (const Member& member : members_) {
    if (member.column < 0 || member.value == 0) continue;
    fit.columns.push_back(member.column);
    fit.values.push_back(member.value);
  }
  return fit;
}

}  // namespace hdsim
