#include "methods/solvers/added_column_batch.h"

#include "methods/core/family.h"

namespace hdsim {
namespace {

Lanes inner(const std::vector<Lanes>& a, const std::vector<Lanes>& b) {
  Lanes sum;
  for (std::size_t k = 0; k < a.size(); ++k) sum += a[k] * b[k];
  return sum;
}

void add_multiple(const Lanes& factor, const std::vector<Lanes>& from, std::vector<Lanes>& to) {
  for (std::size_t k = 0; k < to.size(); ++k) to[k] += factor * from[k];
}

}  // namespace

AddedColumnBatch::AddedColumnBatch(const RegressionSample& sample, const GlmFit& base,
                                   Matrix orthonormal)
    : sample_(&sample),
      base_(&base),
      basis_(std::move(orthonormal)),
      basis_transposed_(basis_.transpose()),
      size_(basis_.cols()),
      position_(size_ + 1),
      gradient_(size_ + 1),
      shifts_(size_),
      // Exponentials are taken two rows at a time.
      predictor_(basis_.rows() + 1),
      residual_(basis_.rows() + 1) {}

// Completes the predictor, and returns the added columns' products with the new residuals.
template <Family Model>
Lanes AddedColumnBatch::update_residuals(const Lanes* tile, const Lanes& slope) {
  const double* base = base_->predictor.data();
  const double* weights = base_->weights.data();
  const double* y = sample_->y.data();
  Lanes* predictor = predictor_.data();
  Lanes* residual = residual_.data();
  const Pack low_slope = slope.low;
  const Pack high_slope = slope.high;
  const Index n = basis_.rows();
  constexpr double kSign = Model == Family::binomial ? -1 : 1;
  for (Index i = 0; i < n; ++i) {
    predictor[i].low += low_slope * tile[i].low + base[i];
    predictor[i].high += high_slope * tile[i].high + base[i];
  }
  for (Index i = 0; i < n; i += 2) {
    std::array<Pack, 4> packs = {kSign * predictor[i].low, kSign * predictor[i].high,
                                 kSign * predictor[i + 1].low, kSign * predictor[i + 1].high};
    exponentiate(packs);
    residual[i].low = packs[0];
    residual[i].high = packs[1];
    residual[i + 1].low = packs[2];
    residual[i + 1].high = packs[3];
  }
  Pack low_score{};
  Pack high_score{};
  const auto mean = [](Pack power) {
    return Model == Family::binomial ? 1.0 / (1.0 + power) : power;
  };
  for (Index i = 0; i < n; ++i) {
    const Pack low = weights[i] * (y[i] - mean(residual[i].low));
    const Pack high = weights[i] * (y[i] - mean(residual[i].high));
    residual[i].low = low;
    residual[i].high = high;
    low_score += low * tile[i].low;
    high_score += high * tile[i].high;
  }
  return {low_score, high_score};
}

void AddedColumnBatch::update_gradient(const Lanes* tile, const Lanes* projections,
                                       const Lanes& inverse_length) {
  const Lanes slope = position_[size_] * inverse_length;
  for (Index k = 0; k < size_; ++k) shifts_[k] = position_[k] - slope * projections[k];
  multiply_tile(basis_transposed_, basis_.rows(), shifts_.data(), predictor_.data());
  Lanes score = sample_->family == Family::binomial
                    ? update_residuals<Family::binomial>(tile, slope)
                    : update_residuals<Family::poisson>(tile, slope);
  multiply_tile(basis_, size_, residual_.data(), gradient_.data());
  for (Index k = 0; k < size_; ++k) score -= projections[k] * gradient_[k];
  gradient_[size_] = score * inverse_length;
}

// The two-loop recursion of Nocedal (1980), over the whole history.
void AddedColumnBatch::next_step(Index history) {
  Point& step = steps_[history];
  step = gradient_;
  std::array<Lanes, kMostSteps> shares;
  for (Index h = history - 1; h >= 0; --h) {
    shares[h] = inverse_curvatures_[h] * inner(steps_[h], step);
    add_multiple(-1.0 * shares[h], gradient_changes_[h], step);
  }
  for (Index h = 0; h < history; ++h) {
    add_multiple(shares[h] - inverse_curvatures_[h] * inner(gradient_changes_[h], step), steps_[h],
                 step);
  }
}

void AddedColumnBatch::fit(const Lanes* tile, const Lanes* projections, const Lanes& inverse_length,
                           const Lanes& score) {
  gradient_.assign(size_ + 1, Lanes{});
  gradient_[size_] = score * inverse_length;
  position_ = steps_[0] = gradient_;
  for (Index h = 0; h < kMostSteps; ++h) {
    Point& fall = gradient_changes_[h];
    fall = gradient_;
    update_gradient(tile, projections, inverse_length);
    for (Index k = 0; k <= size_; ++k) fall[k] -= gradient_[k];
    inverse_curvatures_[h] = positive_reciprocal(inner(steps_[h], fall));
    next_step(h + 1);
    for (Index k = 0; k <= size_; ++k) position_[k] += steps_[h + 1][k];
    error_ = inner(steps_[h + 1], steps_[h + 1]) + 0.1 * inner(gradient_, gradient_);
    bool settled = true;
    // A lane that has overflowed will not recover, so it is not waited for.
    for (Index lane = 0; lane < Lanes::kWidth; ++lane)
      settled = settled && !(error_[lane] >= kTolerance && error_[lane] < 1e12);
    if (settled) break;
  }
  estimate_ = position_[size_] * inverse_length;
}

double AddedColumnBatch::deviance(Index lane) const {
  double sum = 0;
  for (Index i = 0; i < basis_.rows(); ++i) {
    sum += base_->weights[i] * unit_deviance(sample_->family, sample_->y[i], predictor_[i][lane]);
  }
  return sum;
}

}  // namespace hdsim
