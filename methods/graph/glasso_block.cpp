#include "methods/graph/glasso_block.h"

#include <algorithm>
#include <cmath>

#include "methods/kernels/kernels.h"
#include "support/base/execution.h"

namespace hdsim {
namespace {

constexpr int kMostSweeps = 1000;
constexpr int kMostPasses = 1000;

}  // namespace

GlassoBlock::GlassoBlock(Matrix s, Matrix w, Matrix beta, double lambda)
    : size_(s.cols()),
      lambda_(lambda),
      s_(std::move(s)),
      w_(Matrix::Zero(padded(size_), size_)),
      beta_(std::move(beta)),
      roots_(w.diagonal().cwiseSqrt()),
      inverse_roots_(roots_.cwiseInverse()),
      fitted_(padded(size_)),
      penalties_(size_) {
  w_.topRows(size_) = w;
}

void GlassoBlock::hold_precision(Index a, Index b) { specials_.push_back({a, b, kInfinity}); }

void GlassoBlock::hold_covariance(Index a, Index b, double value) {
  s_(a, b) = s_(b, a) = value;
  specials_.push_back({a, b, 0});
}

// One pass of the lasso over the active coefficients. Returns the largest change.
double GlassoBlock::descend(Index j) {
  double* beta = beta_.col(j).data();
  double* fitted = fitted_.data();
  const double* s = s_.col(j).data();
  const Index length = w_.rows();
  double largest = 0;
  for (const Index i : active_) {
    const double* column = w_.col(i).data();
    const double target = s[i] - fitted[i] + column[i] * beta[i];
    const double value = std::copysign(std::max(std::abs(target) - penalties_[i], 0.0), target) *
                         (inverse_roots_[i] * inverse_roots_[i]);
    const double change = value - beta[i];
    beta[i] = value;
    for (Index k = 0; k < length; k += kLanes)
      store(fitted + k, load(fitted + k) + change * load(column + k));
    largest = std::max(largest, std::abs(change) * roots_[i]);
  }
  return largest * inverse_roots_[j];
}

bool GlassoBlock::activate_violators(Index j) {
  const double* s = s_.col(j).data();
  const double* beta = beta_.col(j).data();
  int count = 0;
  const auto violates = [&](Index i) {
    return static_cast<int>(beta[i] == 0) &
           static_cast<int>(std::abs(s[i] - fitted_.data()[i]) > penalties_.data()[i]);
  };
  for (Index i = 0; i < size_; ++i) count += violates(i);
  if (count == 0) return false;
  std::erase_if(active_, [&](Index i) { return beta[i] == 0; });
  for (Index i = 0; i < size_; ++i) {
    if (violates(i) != 0) active_.push_back(i);
  }
  return true;
}

// Returns the largest change in W, or NaN, leaving W as it was, if the update cannot be made.
double GlassoBlock::update_column(Index j, double tolerance) {
  penalties_.setConstant(lambda_);
  penalties_[j] = kInfinity;
  for (const auto& [a, b, penalty] : specials_) {
    if (a == j || b == j) penalties_[a + b - j] = penalty;
  }
  active_.resize(size_);
  active_columns_.resize(size_);
  active_values_.resize(size_);
  std::size_t count = 0;
  for (Index i = 0; i < size_; ++i) {
    active_[count] = i;
    count += beta_(i, j) != 0 ? 1 : 0;
  }
  active_.resize(count);
  for (std::size_t k = 0; k < count; ++k) {
    active_columns_[k] = w_.col(active_[k]).data();
    active_values_[k] = beta_(active_[k], j);
  }
  combine({active_columns_.data(), count}, active_values_.data(), w_.rows(), fitted_.data());

  // Far from the solution there is no point in solving a column exactly.
  const double enough = std::max(tolerance / 2, 0.05 * std::min(descend(j), 0.01));
  for (int pass = 0; activate_violators(j) || pass == 0; ++pass) {
    while (descend(j) > enough && pass < kMostPasses) ++pass;
    if (pass >= kMostPasses) break;
  }
  const auto fitted = fitted_.head(size_);
  fitted_[j] = w_(j, j);
  if (!(fitted.dot(beta_.col(j)) < w_(j, j))) return kMissing;
  const double change =
      (fitted - w_.col(j).head(size_)).cwiseAbs().cwiseProduct(inverse_roots_).maxCoeff() *
      inverse_roots_[j];
  w_.col(j).head(size_) = fitted;
  w_.row(j) = fitted.transpose();
  return change;
}

bool GlassoBlock::solve(double tolerance, Index first) {
  Index quiet = 0;
  for (Index update = 0; update < kMostSweeps * size_; ++update) {
    check_cancelled();
    const double change = update_column((first + update) % size_, tolerance);
    if (std::isnan(change)) return false;
    quiet = change <= tolerance ? quiet + 1 : 0;
    if (quiet == size_) return true;
  }
  return false;
}

void GlassoBlock::precision(Matrix& out) const {
  out.resize(size_, size_);
  for (Index j = 0; j < size_; ++j) {
    const double diagonal = 1 / (w_(j, j) - w_.col(j).head(size_).dot(beta_.col(j)));
    out.col(j) = -diagonal * beta_.col(j);
    out(j, j) = diagonal;
    for (Index i = 0; i < j; ++i)
      out(i, j) = out(j, i) = out(i, j) * out(j, i) != 0 ? (out(i, j) + out(j, i)) / 2 : 0;
  }
}

}  // namespace hdsim
