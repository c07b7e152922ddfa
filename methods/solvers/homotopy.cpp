#include "methods/solvers/homotopy.h"

#include <algorithm>
#include <cmath>

#include "methods/kernels/kernels.h"
#include "support/base/execution.h"
#include "support/base/ordering.h"
#include "support/base/require.h"

namespace hdsim {
namespace {

// Events closer than this share of lambda are a tie.
constexpr double kTie = 1e-11;
// A column with less than this share of its variance left, beside the active ones, is in their
// span. Below it, the rounding in a pivot would be a noticeable part of the pivot.
constexpr double kDependentPivot = 1e-10;

}  // namespace

Homotopy::Homotopy(Subdesign& subdesign, const PenalisedProblem& problem, const SparseFit* start,
                   Index own_column)
    : rows_(subdesign.rows()), most_events_(1000 + 100 * std::min(rows_, subdesign.columns())) {
  // A path has a few knots for each column that can enter. The cap only guards against a cycle.
  Vector y = problem.response.y();
  const Scaling scaling = standardise(y);
  intercept_ = scaling.mean;
  negligible_ = 1e-12 * scaling.scale;
  tracker_ = CorrelationTracker::make(subdesign, problem, pad(y * scaling.scale), own_column);
  signs_ = values_ = direction_ = cross_ =
      Vector::Zero(padded(std::min(rows_, subdesign.columns()) + 1));
  if (start == nullptr) {
    lambda_ = tracker_->largest(problem);
    return;
  }
  lambda_ = start->lambda;
  for (std::size_t k = 0; k < start->columns.size(); ++k) {
    if (!enter(start->columns[k], std::copysign(1.0, start->values[k]), start->values[k])) {
      throw FitError("the exact path cannot restart from columns that are nearly collinear");
    }
  }
  tracker_->set_direction(values_.data());
  tracker_->move(1);
  solve_direction();
}

Homotopy Homotopy::of_column(Subdesign& subdesign, Index column) {
  Vector y(subdesign.rows());
  subdesign.design().read(column, subdesign.row_numbers(), y.data());
  PenalisedProblem problem{.response = Response(y)};
  problem.set_factor({column}, kInfinity, subdesign.columns());
  return {subdesign, problem, nullptr, column};
}

bool Homotopy::enter(Index column, double sign, double value) {
  tracker_->cross(column, active_, cross_.data());
  tracker_->set_visible(column, false);
  if (!factor_.append(cross_.data(), 1, kDependentPivot)) {
    dependent_.push_back(column);
    return false;
  }
  signs_[std::ssize(active_)] = sign;
  values_[std::ssize(active_)] = value;
  active_.push_back(column);
  tracker_->activate(column);
  return true;
}

void Homotopy::leave(Index column) {
  const Index position = position_of(active_, column);
  for (Vector* list : {&signs_, &values_})
    std::copy_n(list->data() + position + 1, std::ssize(active_) - position,
                list->data() + position);
  active_.erase(active_.begin() + position);
  direction_[std::ssize(active_)] = 0;
  factor_.remove(position);
  tracker_->deactivate(position);
  tracker_->set_visible(column, true);
  for (const Index freed : dependent_) tracker_->set_visible(freed, true);
  dependent_.clear();
}

void Homotopy::solve_direction() {
  factor_.solve(signs_.data(), direction_.data());
  tracker_->set_direction(direction_.data());
}

// Ties go to the lowest column, which cannot cycle (Murty 1974).
bool Homotopy::precedes(const Event& a, const Event& b) {
  return a.distance < b.distance || (a.distance == b.distance && a.column < b.column);
}

Homotopy::Event Homotopy::first_drop(double horizon) const {
  Event first;
  const double reach = horizon + kTie * lambda_;
  for_each_sign_change(std::ssize(active_), signs_.data(), values_.data(), direction_.data(), reach,
                       [&](Index k) {
                         const double approach = -signs_[k] * direction_[k];
                         if (approach <= kTie) return;
                         const double distance = signs_[k] * values_[k] / approach;
                         const Event drop{.distance = distance < kTie * lambda_ ? 0 : distance,
                                          .column = active_[k]};
                         if (precedes(drop, first)) first = drop;
                       });
  return first;
}

// A correlation is linear in lambda, so a column inside the bound at both ends of a stretch is
// inside it throughout.
Homotopy::Event Homotopy::first_entry(double horizon) {
  Event first;
  if (std::ssize(active_) >= rows_ - 1) return first;
  candidates_.clear();
  tracker_->look_ahead(horizon, lambda_ - horizon - kTie * lambda_, candidates_);
  for (const auto& [column, correlation, fall] : candidates_) {
    const double sign = std::copysign(1.0, correlation);
    const double closing = 1 - sign * fall;
    // A correlation that falls as fast as lambda does never reaches it.
    if (closing <= 1e-9) continue;
    const double distance = horizon - (std::abs(correlation) - (lambda_ - horizon)) / closing;
    const Event entry{
        .distance = distance < kTie * lambda_ ? 0 : distance, .column = column, .sign = sign};
    if (precedes(entry, first)) first = entry;
  }
  return first;
}

// Looks over a stretch that grows until it holds an event or reaches `floor`. A short stretch
// leaves few columns to check exactly, so it starts at twice the recent gap between knots.
Homotopy::Event Homotopy::next_event(double floor) {
  for (double stretch = 2 * pace_ * lambda_;; stretch *= 3) {
    stretch = std::min(stretch, lambda_ - floor);
    const Event drop = first_drop(stretch);
    const Event entry = first_entry(std::min(stretch, drop.distance));
    const Event first = precedes(entry, drop) ? entry : drop;
    if (first.column >= 0 || stretch == lambda_ - floor) return first;
  }
}

void Homotopy::advance(double floor) {
  check_cancelled();
  if (++events_ > most_events_)
    throw FitError(fmt::format("the exact path had not ended after {} knots", events_));
  const Event event = next_event(floor);
  const double remaining = lambda_ - event.distance;
  // A perfect fit brings every column to the bound at lambda = 0, give or take rounding.
  const bool stops = remaining <= std::max({floor, negligible_, 1e-9 * lambda_});
  const double distance = stops ? lambda_ - floor : event.distance;
  const Index length = padded(std::ssize(active_));
  values_.head(length) += distance * direction_.head(length);
  tracker_->move(distance);
  // A running mean of about the last four gaps. It affects only the speed of the search.
  if (!stops) pace_ = std::max(0.75 * pace_ + 0.25 * distance / lambda_, 1e-4);
  lambda_ = stops ? floor : remaining;
  if (stops) return;
  if (event.sign == 0) {
    leave(event.column);
    solve_direction();
  } else if (enter(event.column, event.sign, 0)) {
    factor_.extend_solution(signs_.data(), direction_.data());
    tracker_->set_direction(direction_.data());
  }
}

void Homotopy::copy_fit(SparseFit& fit) const {
  // Columns that have only just entered are last.
  Index size = std::ssize(active_);
  while (size > 0 && values_[size - 1] == 0) --size;
  fit.lambda = lambda_;
  fit.intercept = intercept_;
  fit.columns.assign(active_.begin(), active_.begin() + size);
  fit.values.assign(values_.data(), values_.data() + size);
}

SparseFit Homotopy::fit() const {
  SparseFit fit;
  copy_fit(fit);
  return fit;
}

}  // namespace hdsim
