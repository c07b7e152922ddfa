#include "methods/solvers/concave_solver.h"

#include <algorithm>
#include <cmath>

#include "methods/families/family.h"
#include "methods/kernels/inverse_factor.h"
#include "methods/kernels/kernels.h"
#include "methods/solvers/active_set_solver.h"
#include "support/base/execution.h"
#include "support/base/require.h"

namespace hdsim {
namespace {

// A Gaussian fit always converges, so this cap only guards against a fault.
constexpr int kMostConcaveSweeps = 100000;
// With adaptive rescaling the iteration can cycle for ever, so a GLM's path ends after this many.
constexpr int kMostGlmSweeps = 2000;
// Well-conditioned fits settle in some tens of sweeps. After this many, Newton steps help them.
constexpr int kPlainSweeps = 200;

}  // namespace

ConcaveSolver::ConcaveSolver(Subdesign& subdesign, PenalisedProblem problem)
    : subdesign_(&subdesign),
      problem_(std::move(problem)),
      search_(subdesign, problem_),
      concavity_(problem_.penalty.concavity.value_or(
          problem_.penalty.kind == PenaltyKind::scad ? 3.7 : 3)) {
  const double least = problem_.penalty.kind == PenaltyKind::scad ? 2 : 1;
  require(concavity_ > least, "concavity is {}; it must be above {}", concavity_, least);
  // At the top of the path every penalty gives the same fit.
  ActiveSetSolver top(subdesign, problem_);
  lambda_max_ = top.lambda_max();
  working_ = last_fit_ = top.fit();
  for (const Index j : working_.columns) search_.hide(j);
  predictor_ =
      pad(problem_.response.with_offset(predict(working_, subdesign, subdesign.row_numbers())));
  residual_ = weighted_ = Vector::Zero(predictor_.size());
  problem_.response.evaluate(predictor_, residual_, curvature_);
  null_deviance_ = problem_.response.deviance(predictor_);
}

double ConcaveSolver::threshold(double value, double lambda) const {
  const double size = std::abs(value);
  if (size <= lambda) return 0;
  if (size > concavity_ * lambda) return value;
  if (problem_.penalty.kind == PenaltyKind::mcp)
    return std::copysign((size - lambda) / (1 - 1 / concavity_), value);
  if (size <= 2 * lambda) return std::copysign(size - lambda, value);
  return std::copysign((size - concavity_ * lambda / (concavity_ - 1)) / (1 - 1 / (concavity_ - 1)),
                       value);
}

// One pass over the quadratic approximation. Returns the largest change, on the gradient's scale.
double ConcaveSolver::sweep(double lambda) {
  const Index length = predictor_.size();
  const double inverse_n = 1 / static_cast<double>(subdesign_->rows());
  const bool quadratic = problem_.response.family().linear;
  const bool survival = problem_.response.family().survival;
  double largest_change = 0;
  const auto update = [&](const double* values, double& coefficient, double penalty) {
    const Eigen::Map<const Vector> column(values, length);
    const double score = dot(residual_.data(), values, length) * inverse_n;
    if (coefficient == 0 && std::abs(score) <= penalty) return;
    curvature_.weigh(values, weighted_);
    const double curvature = quadratic ? 1 : dot(weighted_.data(), values, length) * inverse_n;
    if (survival && !(curvature > 1e-12)) return;
    const double target = score + curvature * coefficient;
    double change = threshold(target, penalty) / curvature - coefficient;
    if (change == 0) return;
    // Half a unit of a standardised coefficient changes rows' weights by a factor of two or three,
    // so the quadratic approximation cannot be trusted further.
    if (!quadratic) change = std::clamp(change, -0.5, 0.5);
    coefficient += change;
    residual_ -= change * weighted_;
    predictor_ += change * column;
    largest_change = std::max(largest_change, std::abs(change) * curvature);
  };
  if (!survival) update(subdesign_->ones().data(), working_.intercept, 0);
  for (std::size_t k = 0; k < working_.columns.size(); ++k) {
    const Index j = working_.columns[k];
    update(subdesign_->column(j), working_.values[k], lambda * problem_.factor(j));
  }
  if (!quadratic) problem_.response.evaluate(predictor_, residual_, curvature_);
  return largest_change;
}

// Counts of very unequal size make the columns nearly collinear under their weights, and coordinate
// descent then crawls. This solves for all non-zero coefficients at once, with the penalty's slopes
// held as they are, and stops where one of them would change sign.
void ConcaveSolver::newton_step(double lambda) {
  const Index length = predictor_.size();
  const auto n = static_cast<double>(subdesign_->rows());
  std::vector<const double*> columns;
  std::vector<double*> values;
  std::vector<bool> penalised;
  InverseFactor factor;
  Vector step(std::ssize(working_.columns) + 1);
  Vector cross(step.size());
  const auto add = [&](const double* column, double& value, double penalty) {
    curvature_.weigh(column, weighted_);
    dots(columns, weighted_.data(), length, 1 / n, cross.data());
    const double curvature = dot(weighted_.data(), column, length) / n;
    if (!factor.append(cross.data(), curvature, 1e-12 * curvature)) return;
    const double size = curvature * std::abs(value);
    const double slope = problem_.penalty.kind == PenaltyKind::mcp
                             ? penalty - size / concavity_
                             : (concavity_ * penalty - size) / (concavity_ - 1);
    step[std::ssize(columns)] = dot(residual_.data(), column, length) / n -
                                std::copysign(std::clamp(slope, 0.0, penalty), value);
    columns.push_back(column);
    values.push_back(&value);
    penalised.push_back(penalty > 0);
  };
  add(subdesign_->ones().data(), working_.intercept, 0);
  for (std::size_t k = 0; k < working_.columns.size(); ++k) {
    const Index j = working_.columns[k];
    if (working_.values[k] != 0)
      add(subdesign_->column(j), working_.values[k], lambda * problem_.factor(j));
  }
  factor.solve(step.data(), step.data());
  combine(columns, step.data(), length, weighted_.data());
  // The quadratic approximation holds only while no predictor moves by much more than 1.
  double share = 1 / std::max(1.0, weighted_.cwiseAbs().maxCoeff());
  for (Index k = 0; k < std::ssize(values); ++k) {
    if (penalised[k] && *values[k] * step[k] < 0) share = std::min(share, -*values[k] / step[k]);
  }
  for (Index k = 0; k < std::ssize(values); ++k) *values[k] += share * step[k];
  predictor_ += share * weighted_;
  problem_.response.evaluate(predictor_, residual_, curvature_);
}

bool ConcaveSolver::admit_violators(double lambda) {
  search_.run(residual_, lambda);
  const std::span<const double> correlations = search_.correlate(residual_);
  bool any = false;
  for (std::size_t k = 0; k < correlations.size(); ++k) {
    const Index j = search_.suspects()[k];
    if (std::abs(correlations[k]) <= lambda * problem_.factor(j) + tolerance_) continue;
    const auto place = std::lower_bound(working_.columns.begin(), working_.columns.end(), j);
    working_.values.insert(working_.values.begin() + (place - working_.columns.begin()), 0);
    working_.columns.insert(place, j);
    search_.hide(j);
    any = true;
  }
  return any;
}

bool ConcaveSolver::solve(double lambda) {
  if (ended_) return false;
  const bool quadratic = problem_.response.family().linear;
  tolerance_ = std::min(1e-6 * lambda_max_, 1e-4 * lambda);
  for (int sweeps = 1; lambda < lambda_max_; ++sweeps) {
    check_cancelled();
    crawling_ = crawling_ || (problem_.response.family().counts && sweeps > kPlainSweeps);
    if (crawling_ && sweeps % 2 == 0) newton_step(lambda);
    const bool settled = sweep(lambda) <= tolerance_;
    if (!quadratic && (settled || sweeps % 16 == 0)) {
      ended_ = !(problem_.response.deviance(predictor_) >
                 problem_.response.family().saturated_share * null_deviance_) ||
               sweeps > kMostGlmSweeps;
      if (ended_) return false;
    }
    if (settled && !admit_violators(lambda)) break;
    if (sweeps > kMostConcaveSweeps) {
      throw FitError(fmt::format("the concave fit did not converge in {} sweeps at lambda = {:.4g}",
                                 kMostConcaveSweeps, lambda));
    }
  }
  last_fit_ = {.lambda = lambda, .intercept = working_.intercept};
  for (std::size_t k = 0; k < working_.columns.size(); ++k) {
    if (working_.values[k] == 0) continue;
    last_fit_.columns.push_back(working_.columns[k]);
    last_fit_.values.push_back(working_.values[k]);
  }
  return true;
}

}  // namespace hdsim
