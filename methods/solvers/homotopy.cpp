#include "methods/solvers/homotopy.h"

#include <algorithm>
#include <cmath>

#include "methods/core/kernels.h"
#include "methods/core/ordering.h"
#include "methods/core/require.h"

namespace hdsim {
namespace {

// Events closer than this share of lambda are a tie.
constexpr double kTie = 1e-11;
constexpr double kDependentPivot = 1e-10;

}  // namespace

Homotopy::Homotopy(Subsample& subsample, const PenalisedProblem& problem, const SparseFit* start)
    : subsample_(&subsample),
      screen_(subsample, problem),
      inverse_n_(1 / static_cast<double>(subsample.rows())) {
  Vector y = problem.offset.size() == 0 ? problem.y : problem.y - problem.offset;
  const Scaling scaling = standardise(y);
  intercept_ = scaling.mean;
  negligible_ = 1e-12 * scaling.scale;
  residual_ = pad(y * scaling.scale);
  change_ = ahead_ = Vector::Zero(residual_.size());
  if (start == nullptr) {
    lambda_ = screen_.largest_ratio(residual_, problem);
    return;
  }
  lambda_ = start->lambda;
  for (std::size_t k = 0; k < start->columns.size(); ++k) {
    if (!enter(start->columns[k], std::copysign(1.0, start->values[k]), start->values[k])) {
      throw FitError("the exact path cannot restart from columns that are nearly collinear");
    }
  }
  add_combination(columns_, values_.data(), change_.size(), change_.data());
  residual_ -= change_;
  solve_direction();
}

bool Homotopy::enter(Index column, double sign, double value) {
  const double* values = subsample_->column(column);
  scratch_.resize(active_.size());
  dots(columns_, values, residual_.size(), inverse_n_, scratch_.data());
  screen_.hide(column);
  if (!factor_.append(scratch_.data(), 1, kDependentPivot)) {
    dependent_.push_back(column);
    return false;
  }
  active_.push_back(column);
  columns_.push_back(values);
  signs_.push_back(sign);
  values_.push_back(value);
  return true;
}

void Homotopy::leave(Index column) {
  const Index position = position_of(active_, column);
  active_.erase(active_.begin() + position);
  columns_.erase(columns_.begin() + position);
  signs_.erase(signs_.begin() + position);
  values_.erase(values_.begin() + position);
  factor_.remove(position);
  screen_.show(column, 1);
  for (const Index freed : dependent_) screen_.show(freed, 1);
  dependent_.clear();
}

void Homotopy::solve_direction() {
  direction_.resize(active_.size());
  factor_.solve(signs_.data(), direction_.data());
  update_change();
}

void Homotopy::update_change() {
  change_.setZero();
  add_combination(columns_, direction_.data(), change_.size(), change_.data());
}

// Ties go to the lowest column, which cannot cycle (Murty 1974).
bool Homotopy::precedes(const Event& a, const Event& b) {
  return a.distance < b.distance || (a.distance == b.distance && a.column < b.column);
}

Homotopy::Event Homotopy::first_drop() const {
  Event first{.distance = lambda_};
  for (std::size_t k = 0; k < active_.size(); ++k) {
    const double approach = -signs_[k] * direction_[k];
    const double size = signs_[k] * values_[k];
    if (size > first.distance * approach || approach <= kTie) continue;
    const double distance = size / approach;
    const Event drop{.distance = distance < kTie * lambda_ ? 0 : distance, .column = active_[k]};
    if (precedes(drop, first)) first = drop;
  }
  return first;
}

// A correlation is linear in lambda, so a column inside the bound at both ends of a stretch is
// inside it throughout. The stretch grows until it holds an entry or reaches `horizon`.
Homotopy::Event Homotopy::first_entry(double horizon) {
  if (std::ssize(active_) >= subsample_->rows() - 1) return {};
  for (double stretch = 1.5 * pace_ * lambda_;; stretch *= 3) {
    stretch = std::min(stretch, horizon);
    ahead_ = residual_ - stretch * change_;
    screen_.search(ahead_, lambda_ - stretch);
    screen_.correlate(ahead_, correlations_);
    Event first;
    for (std::size_t k = 0; k < correlations_.size(); ++k) {
      const double excess = std::abs(correlations_[k]) - (lambda_ - stretch);
      if (excess < -kTie * lambda_) continue;
      const Index column = screen_.suspects()[k];
      const double sign = std::copysign(1.0, correlations_[k]);
      const double closing =
          1 - sign * dot(subsample_->column(column), change_.data(), change_.size()) * inverse_n_;
      if (closing <= 1e-9) continue;
      const double distance = stretch - excess / closing;
      const Event entry{
          .distance = distance < kTie * lambda_ ? 0 : distance, .column = column, .sign = sign};
      if (precedes(entry, first)) first = entry;
    }
    if (first.column >= 0 || stretch == horizon) return first;
  }
}

void Homotopy::advance(double floor) {
  if (++events_ > 1000 + 100 * std::min(subsample_->rows(), subsample_->columns())) {
    throw FitError(fmt::format("the exact path had not ended after {} knots", events_));
  }
  Event event = first_drop();
  const Event entry = first_entry(std::min(event.distance, lambda_ - floor));
  if (precedes(entry, event)) event = entry;
  const double remaining = lambda_ - event.distance;
  // A perfect fit brings every column to the bound at lambda = 0, give or take rounding.
  const bool stops = remaining <= std::max({floor, negligible_, 1e-9 * lambda_});
  const double distance = stops ? lambda_ - floor : event.distance;
  for (std::size_t k = 0; k < values_.size(); ++k) values_[k] += distance * direction_[k];
  residual_ -= distance * change_;
  if (!stops) pace_ = std::max(0.75 * pace_ + 0.25 * distance / lambda_, 1e-4);
  lambda_ = stops ? floor : remaining;
  if (stops) return;
  if (event.sign == 0) {
    leave(event.column);
    solve_direction();
  } else if (enter(event.column, event.sign, 0)) {
    direction_.push_back(0);
    factor_.extend_solution(signs_.data(), direction_.data());
    update_change();
  }
}

SparseFit Homotopy::fit() const {
  SparseFit fit{.lambda = lambda_, .intercept = intercept_, .columns = active_, .values = values_};
  // Columns that have only just entered are last.
  while (!fit.values.empty() && fit.values.back() == 0) {
    fit.columns.pop_back();
    fit.values.pop_back();
  }
  return fit;
}

Path Homotopy::finish() {
  Path path{fit()};
  while (lambda_ > 0) {
    advance();
    if (lambda_ == path.back().lambda) path.pop_back();
    path.push_back(fit());
  }
  return path;
}

}  // namespace hdsim
