#include "methods/graph/node_regression.h"

#include <algorithm>
#include <cmath>

#include "support/base/execution.h"
#include "support/base/ordering.h"

namespace hdsim {
namespace {

// Below this, the mean square of the residuals is mostly rounding.
constexpr double kLeastSigma = 1e-5;
constexpr double kNodeTolerance = 1e-9;

}  // namespace

NodeRegression::NodeRegression(const Matrix& correlations, Index node, double lambda)
    : correlations_(&correlations), node_(node), lambda_(lambda) {
  solve();
}

NodeRegression NodeRegression::without(Index column) const {
  NodeRegression refit = *this;
  const Index place = position_of(working_, column);
  refit.left_out_ = column;
  if (place == std::ssize(working_)) return refit;
  refit.working_[place] = working_.back();
  refit.slopes_[place] = slopes_[slopes_.size() - 1];
  refit.working_.pop_back();
  refit.slopes_.conservativeResize(slopes_.size() - 1);
  refit.solve();
  return refit;
}

double NodeRegression::slope(Index column) const {
  const Index place = position_of(working_, column);
  return place < slopes_.size() ? slopes_[place] : 0;
}

double NodeRegression::residual_product(const NodeRegression& other) const {
  double product = other.products_[node_];
  for (Index k = 0; k < slopes_.size(); ++k) product -= slopes_[k] * other.products_[working_[k]];
  return product;
}

bool NodeRegression::is_exact() const { return sigma_ < kLeastSigma; }

void NodeRegression::renew_products() {
  products_ = correlations_->col(node_);
  for (Index k = 0; k < slopes_.size(); ++k) {
    if (slopes_[k] != 0) products_ -= slopes_[k] * correlations_->col(working_[k]);
  }
  sigma_ = std::sqrt(std::max(residual_product(*this), 0.0));
}

// The slopes and sigma minimise one convex function, so they can be updated in turn.
bool NodeRegression::descend() {
  constexpr int kMostNodeSweeps = 100'000;
  const Matrix among = (*correlations_)(working_, working_);
  const Vector with_node = correlations_->col(node_)(working_);
  Vector products = products_(working_);
  for (int sweep = 0; sweep < kMostNodeSweeps && !is_exact(); ++sweep) {
    if (sweep % 1000 == 999) check_cancelled();
    double largest_move = 0;
    for (Index k = 0; k < slopes_.size(); ++k) {
      const double free = slopes_[k] + products[k];
      const double move =
          std::copysign(std::max(std::abs(free) - lambda_ * sigma_, 0.0), free) - slopes_[k];
      if (move == 0) continue;
      slopes_[k] += move;
      products -= move * among.col(k);
      largest_move = std::max(largest_move, std::abs(move));
    }
    const double before = sigma_;
    sigma_ = std::sqrt(std::max(1 - slopes_.dot(with_node + products), 0.0));
    if (std::max(largest_move, lambda_ * std::abs(sigma_ - before)) < kNodeTolerance) return true;
  }
  return is_exact();
}

void NodeRegression::solve() {
  // Among correlated columns most that break the conditions at first never enter, so few are let in
  // at a time.
  constexpr Index kLeastAdded = 8;
  renew_products();
  for (bool settled = working_.empty(); !is_exact() && converged_; settled = true) {
    std::vector<double> excess(products_.size());
    for (Index j = 0; j < products_.size(); ++j)
      excess[j] = j == node_ || j == left_out_ ? 0 : std::abs(products_[j]) - lambda_ * sigma_;
    for (const Index j : working_) excess[j] = 0;
    const Indices added =
        largest(excess, std::max(kLeastAdded, slopes_.size() / 2), kNodeTolerance);
    if (added.empty() && settled) return;
    working_.insert(working_.end(), added.begin(), added.end());
    slopes_.conservativeResizeLike(Vector::Zero(std::ssize(working_)));
    converged_ = descend();
    renew_products();
  }
}

}  // namespace hdsim
