#include "methods/solvers/added_column_batch.h"

#include "methods/families/family.h"
#include "methods/kernels/exponential.h"
#include "support/base/errors.h"

namespace hdsim {
namespace {

FloatPack inner(const std::vector<FloatPack>& a, const std::vector<FloatPack>& b) {
  FloatPack sum{};
  for (std::size_t k = 0; k < a.size(); ++k) sum += a[k] * b[k];
  return sum;
}

void add_multiple(FloatPack factor, const std::vector<FloatPack>& from,
                  std::vector<FloatPack>& to) {
  for (std::size_t k = 0; k < to.size(); ++k) to[k] += factor * from[k];
}

// The batch has its own formulas for two links. The switch has no default, so that a new family
// cannot be taken for one of these.
bool has_logit_link(Family family) {
  switch (family) {
    case Family::binomial:
      return true;
    case Family::poisson:
      return false;
    case Family::gaussian:
    case Family::cox:
      break;
  }
  throw FitError("only logistic and Poisson models are refitted in batches");
}

}  // namespace

AddedColumnBatch::AddedColumnBatch(const Regression& regression, const GlmFit& base,
                                   const Matrix& orthonormal)
    : regression_(&regression),
      base_(&base),
      basis_(orthonormal.cast<float>()),
      basis_transposed_(basis_.transpose()),
      has_classes_(has_logit_link(regression.response.kind())),
      size_(basis_.cols()),
      signs_((basis_.rows() + kRowsAtOnce - 1) / kRowsAtOnce * kRowsAtOnce),
      means_(signs_),
      signed_variances_(signs_),
      tile_(signs_.size()),
      predictor_changes_(tile_),
      residual_changes_(tile_),
      projections_(size_),
      shifts_(size_) {
  for (Index i = 0; i < basis_.rows(); ++i) {
    signs_[i] = has_classes_ && base.predictor[i] > 0 ? -1 : 1;
    if (has_classes_)
      means_[i] =
          static_cast<float>(regression.response.family().mean(-std::abs(base.predictor[i])));
    signed_variances_[i] = -signs_[i] * static_cast<float>(base.variance[i]);
  }
}

// Completes the change in the predictor, and returns the added columns' products with the change in
// the residuals.
template <bool HasClasses>
FloatPack AddedColumnBatch::update_residuals(FloatPack slope) {
  const float* signs = signs_.data();
  const float* means = means_.data();
  const float* variances = signed_variances_.data();
  const FloatPack* tile = tile_.data();
  FloatPack* predictor = predictor_changes_.data();
  FloatPack* residual = residual_changes_.data();
  const Index n = std::ssize(tile_);
  for (Index i = 0; i < n; i += kRowsAtOnce) {
    std::array<FloatPack, kRowsAtOnce> growth{};
    for (Index k = 0; k < kRowsAtOnce; ++k) {
      growth[k] = predictor[i + k] += slope * tile[i + k];
      if (HasClasses) growth[k] *= signs[i + k];
    }
    exponentiate<float, 1>(growth);
    for (Index k = 0; k < kRowsAtOnce; ++k) residual[i + k] = growth[k];
  }
  std::array<FloatPack, kRowsAtOnce> scores{};
  for (Index i = 0; i < n; i += kRowsAtOnce) {
    for (Index k = 0; k < kRowsAtOnce; ++k) {
      FloatPack change = variances[i + k] * residual[i + k];
      if (HasClasses) change /= 1 + means[i + k] * residual[i + k];
      residual[i + k] = change;
      scores[k] += change * tile[i + k];
    }
  }
  return (scores[0] + scores[1]) + (scores[2] + scores[3]);
}

void AddedColumnBatch::update_gradient() {
  const FloatPack slope = position_[size_] * inverse_length_;
  for (Index k = 0; k < size_; ++k) shifts_[k] = position_[k] - slope * projections_[k];
  multiply_tile(basis_, shifts_.data(), predictor_changes_.data());
  FloatPack score = has_classes_ ? update_residuals<true>(slope) : update_residuals<false>(slope);
  multiply_tile(basis_transposed_, residual_changes_.data(), gradient_.data());
  for (Index k = 0; k < size_; ++k) score -= projections_[k] * gradient_[k];
  gradient_[size_] = first_gradient_ + score * inverse_length_;
}

// The two-loop recursion of Nocedal (1980), over the whole history.
void AddedColumnBatch::next_step(Index history) {
  Point& step = steps_[history];
  step = gradient_;
  std::array<FloatPack, kMostSteps> shares;
  for (Index h = history - 1; h >= 0; --h) {
    shares[h] = inverse_curvatures_[h] * inner(steps_[h], step);
    add_multiple(-shares[h], gradient_changes_[h], step);
  }
  for (Index h = 0; h < history; ++h) {
    add_multiple(shares[h] - inverse_curvatures_[h] * inner(gradient_changes_[h], step), steps_[h],
                 step);
  }
}

void AddedColumnBatch::fit(const Lanes* tile, const Lanes* projections, const Lanes& inverse_length,
                           const Lanes& score) {
  for (Index i = 0; i < basis_.rows(); ++i) tile_[i] = single(tile[i]);
  for (Index k = 0; k < size_; ++k) projections_[k] = single(projections[k]);
  inverse_length_ = single(inverse_length);
  gradient_.assign(size_ + 1, FloatPack{});
  gradient_[size_] = first_gradient_ = single(score * inverse_length);
  position_ = steps_[0] = gradient_;
  for (Index h = 0; h < kMostSteps; ++h) {
    Point& fall = gradient_changes_[h];
    fall = gradient_;
    update_gradient();
    for (Index k = 0; k <= size_; ++k) fall[k] -= gradient_[k];
    // A lane that has reached its rounding error learns nothing more about the curvature.
    const FloatPack curvature = inner(steps_[h], fall);
    inverse_curvatures_[h] = curvature > 1e-12F ? 1 / curvature : FloatPack{};
    next_step(h + 1);
    for (Index k = 0; k <= size_; ++k) position_[k] += steps_[h + 1][k];
    // The gradient is included in case a poor estimate of the curvature has made the step too
    // short.
    error_ = inner(steps_[h + 1], steps_[h + 1]) + 0.1F * inner(gradient_, gradient_);
    // A lane that has overflowed will not recover, so it is not waited for.
    if (lane_bits((error_ >= kTolerance) & (error_ < 1e12F)) == 0) break;
  }
}

double AddedColumnBatch::deviance(Index lane) const {
  Vector predictor = base_->predictor;
  for (Index i = 0; i < basis_.rows(); ++i) predictor[i] += predictor_changes_[i][lane];
  return regression_->response.deviance(predictor, base_->weights);
}

}  // namespace hdsim
