#include "methods/graph/glasso_block.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "methods/kernels/kernels.h"
#include "support/base/execution.h"

namespace hdsim {
namespace {

constexpr int kMostSweeps = 1000;
constexpr int kMostPasses = 1000;
// Coefficients that move before the fitted values are brought up to date.
constexpr Index kAtOnce = 4;

Matrix with_padding(const Matrix& values) {
  Matrix result(padded(values.rows()), values.cols());
  result << values, Matrix::Zero(result.rows() - values.rows(), values.cols());
  return result;
}

}  // namespace

GlassoBlock::GlassoBlock(const Matrix& s, const Matrix& w, const Matrix& beta, double lambda)
    : size_(s.cols()),
      lambda_(lambda),
      s_(with_padding(s)),
      w_(with_padding(w)),
      beta_(with_padding(beta)),
      roots_(w.diagonal().cwiseSqrt()),
      inverse_roots_(pad(roots_.cwiseInverse())),
      fitted_(padded(size_)),
      penalties_(padded(size_)),
      active_(size_ + kAtOnce),
      active_columns_(size_),
      active_values_(size_) {}

void GlassoBlock::hold_precision(Index a, Index b) { specials_.push_back({a, b, kInfinity}); }

void GlassoBlock::hold_covariance(Index a, Index b, double value) {
  s_(a, b) = s_(b, a) = value;
  specials_.push_back({a, b, 0});
}

// One pass of the lasso over the active coefficients. Returns the largest change. Each move waits
// for the one before, so that wait is kept short: a move is the step to zero, clamped between two
// limits, and within a group the limits are corrected without a pass through memory.
double GlassoBlock::descend(Index j) {
  double* beta = beta_.col(j).data();
  double* fitted = fitted_.data();
  const double* s = s_.col(j).data();
  const double* w = w_.data();
  const Index length = w_.rows();
  // The column's own coefficient never moves, so it fills up the last group.
  std::fill_n(&active_[count_], kAtOnce, j);
  double largest = 0;
  for (Index first = 0; first < count_; first += kAtOnce) {
    std::array<const double*, kAtOnce> columns{};
    std::array<double, kAtOnce> changes{};
#pragma GCC unroll 4
    for (Index k = 0; k < kAtOnce; ++k) {
      const Index i = active_[first + k];
      const double inverse = inverse_roots_[i] * inverse_roots_[i];
      double low = (s[i] - penalties_[i] - fitted[i]) * inverse;
      double high = (s[i] + penalties_[i] - fitted[i]) * inverse;
      for (Index before = 0; before < k; ++before) {
        const double slope = columns[before][i] * inverse;
        low -= slope * changes[before];
        high -= slope * changes[before];
      }
      columns[k] = w + i * length;
      changes[k] = std::min(std::max(-beta[i], low), high);
      beta[i] += changes[k];
      largest = std::max(largest, std::abs(changes[k]) * roots_[i]);
    }
    for (Index i = 0; i < length; i += kLanes) {
      Pack sum = load(fitted + i);
      for (Index k = 0; k < kAtOnce; ++k) sum += changes[k] * load(columns[k] + i);
      store(fitted + i, sum);
    }
  }
  return largest * inverse_roots_[j];
}

bool GlassoBlock::activate_violators(Index j) {
  const double* s = s_.col(j).data();
  const double* beta = beta_.col(j).data();
  bool found = false;
  for_each_lane_where<double>(
      w_.rows(),
      [&](Index i) {
        return (load(beta + i) == 0) &
               (absolute(load(s + i) - load(&fitted_[i])) > load(&penalties_[i]));
      },
      [&](Index i) {
        if (!std::exchange(found, true)) {
          count_ = std::remove_if(active_.begin(), active_.begin() + count_,
                                  [&](Index k) { return beta[k] == 0; }) -
                   active_.begin();
        }
        active_[count_++] = i;
      });
  return found;
}

void GlassoBlock::start_column(Index j) {
  const Index length = w_.rows();
  for (Index i = 0; i < length; i += kLanes) store(&penalties_[i], Pack{} + lambda_);
  penalties_[j] = kInfinity;
  for (const auto& [a, b, penalty] : specials_) {
    if (a == j || b == j) penalties_[a + b - j] = penalty;
  }
  const double* beta = beta_.col(j).data();
  const double* w = w_.data();
  std::size_t count = 0;
  for_each_lane_where<double>(
      length, [&](Index i) { return load(beta + i) != 0; },
      [&](Index i) {
        active_[count] = i;
        active_columns_[count] = w + i * length;
        active_values_[count++] = beta[i];
      });
  count_ = static_cast<Index>(count);
  combine({active_columns_.data(), count}, active_values_.data(), length, fitted_.data());
}

// Returns the largest change in W, or NaN, leaving W as it was, if the update cannot be made.
double GlassoBlock::finish_column(Index j) {
  const Index length = w_.rows();
  double* fitted = fitted_.data();
  double* column = w_.col(j).data();
  fitted[j] = column[j];
  Pack products{};
  Pack changes{};
  for (Index i = 0; i < length; i += kLanes) {
    products += load(fitted + i) * load(&beta_(i, j));
    changes =
        larger(absolute(load(fitted + i) - load(column + i)) * load(&inverse_roots_[i]), changes);
  }
  if (!(lane_total(products) < column[j])) return kMissing;
  for (Index i = 0; i < length; i += kLanes) store(column + i, load(fitted + i));
  double* row = w_.data() + j;
#pragma GCC unroll 4
  for (Index i = 0; i < size_; ++i) row[i * length] = fitted[i];
  return largest_lane(changes) * inverse_roots_[j];
}

double GlassoBlock::update_column(Index j, double tolerance) {
  start_column(j);
  // Far from the solution there is no point in solving a column exactly.
  const double enough = std::max(tolerance / 2, 0.05 * std::min(descend(j), 0.01));
  for (int pass = 0; activate_violators(j) || pass == 0; ++pass) {
    while (descend(j) > enough && pass < kMostPasses) ++pass;
    if (pass >= kMostPasses) break;
  }
  return finish_column(j);
}

bool GlassoBlock::solve(double tolerance, Index first) {
  Index quiet = 0;
  for (Index update = 0, j = first; update < kMostSweeps * size_; ++update) {
    if (update % 16 == 0) check_cancelled();
    const double change = update_column(j, tolerance);
    j = j + 1 < size_ ? j + 1 : 0;
    if (std::isnan(change)) return false;
    quiet = change <= tolerance ? quiet + 1 : 0;
    if (quiet == size_) return true;
  }
  return false;
}

void GlassoBlock::precision(Matrix& out) const {
  out.resize(size_, size_);
  for (Index j = 0; j < size_; ++j) {
    const double diagonal = 1 / (w_(j, j) - dot(w_.col(j).data(), beta_.col(j).data(), w_.rows()));
    out.col(j) = -diagonal * beta_.col(j).head(size_);
    out(j, j) = diagonal;
    for (Index i = 0; i < j; ++i) {
      // A product, since a branch on the zeros could not be predicted.
      const double half = 0.5 * static_cast<double>(out(i, j) * out(j, i) != 0);
      out(i, j) = out(j, i) = half * (out(i, j) + out(j, i)) + 0.0;
    }
  }
}

}  // namespace hdsim
