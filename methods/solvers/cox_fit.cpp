#include "methods/solvers/cox_fit.h"

#include <cmath>
#include <utility>
#include <vector>

#include "methods/data/curvature.h"
#include "methods/kernels/kernels.h"
#include "support/base/execution.h"

namespace hdsim {
namespace {

// Where the likelihood is monotone, what is left to gain falls only about threefold at each step.
constexpr int kMostCoxSteps = 80;
// Convergence is quadratic, so a step that gains less than this leaves only rounding.
constexpr double kLeastGain = 1e-9;
// By then a coefficient that is running off has this many times the variance that it had at zero.
constexpr double kRunawayVariance = 1e6;

class CoxFitter {
 public:
  CoxFitter(const Response& response, const Matrix& x)
      : response_(&response),
        x_(&x),
        fit_{.coefficients = Vector::Constant(x.cols(), kMissing),
             .flags = std::vector<Flags>(x.cols()),
             .weights = response.weights(),
             .predictor = response.with_offset(Vector::Zero(x.rows())),
             .residual = Vector::Zero(x.rows())},
        weighted_(fit_.residual),
        change_(fit_.residual),
        cross_(x.cols()) {
    response.evaluate(fit_.predictor, fit_.residual, curvature_);
    logarithm_ = curvature_.partial->logarithm();
  }

  GlmFit run() {
    choose_basis();
    if (columns_.empty()) return std::move(fit_);
    const InverseFactor at_zero = fit_.information;
    Vector coefficients = Vector::Zero(std::ssize(columns_));
    for (int count = 0; count < kMostCoxSteps; ++count) {
      const double gain = step(coefficients);
      // The columns were independent at zero, so only vanishing risks can make them dependent.
      if (!refactor()) return failure(Flag::separation);
      if (gain >= kLeastGain) continue;
      if (change_.cwiseAbs().maxCoeff() > 1e-3) {
        // The columns order the times perfectly, which leaves nothing to estimate.
        if (curvature_.partial->deviance() < 1e-6) return failure(Flag::separation);
        flag_runaways(at_zero);
      }
      for (Index b = 0; b < coefficients.size(); ++b) {
        if (!fit_.flags[fit_.basis[b]].any()) fit_.coefficients[fit_.basis[b]] = coefficients[b];
      }
      return std::move(fit_);
    }
    return failure(Flag::not_converged);
  }

 private:
  // Returns a column's own information, and leaves its products with the `earlier` in cross_.
  double weigh(const double* column, std::size_t earlier) {
    check_cancelled();
    curvature_.weigh(column, weighted_);
    dots(ColumnList(columns_).first(earlier), weighted_.data(), weighted_.size(), 1, cross_.data());
    return dot(column, weighted_.data(), weighted_.size());
  }

  void choose_basis() {
    constexpr double kLeastShare = 1e-10;
    for (Index k = 0; k < x_->cols(); ++k) {
      const double own = weigh(x_->col(k).data(), columns_.size());
      if (own <= kLeastShare * x_->col(k).squaredNorm()) {
        fit_.flags[k].add(Flag::constant);
      } else if (fit_.information.append(cross_.data(), own, kLeastShare * own)) {
        columns_.push_back(x_->col(k).data());
        fit_.basis.push_back(k);
      } else {
        flag_dependence(k, Flag::collinear, cross_, fit_);
      }
    }
  }

  bool refactor() {
    fit_.information.clear();
    for (std::size_t k = 0; k < columns_.size(); ++k) {
      const double own = weigh(columns_[k], k);
      if (!fit_.information.append(cross_.data(), own, 1e-14 * std::abs(own))) return false;
    }
    return true;
  }

  // Returns the slope of the likelihood along the whole step, which is twice what it should gain.
  double step(Vector& coefficients) {
    Vector direction(coefficients.size());
    dots(columns_, fit_.residual.data(), change_.size(), 1, direction.data());
    fit_.information.solve(direction.data(), direction.data());
    combine(columns_, direction.data(), change_.size(), change_.data());
    const double slope = fit_.residual.dot(change_);
    const Vector start = fit_.predictor;
    const double least = logarithm_ - 1e-11 * (1 + std::abs(logarithm_));
    double share = 1;
    for (int halving = 0;; ++halving, share /= 2) {
      fit_.predictor = start + share * change_;
      response_->evaluate(fit_.predictor, fit_.residual, curvature_);
      logarithm_ = curvature_.partial->logarithm();
      if (logarithm_ >= least || halving == 40) break;
    }
    coefficients += share * direction;
    return slope;
  }

  void flag_runaways(const InverseFactor& at_zero) {
    const Matrix before = at_zero.inverse();
    const Matrix after = fit_.information.inverse();
    for (Index b = 0; b < after.rows(); ++b) {
      if (after(b, b) > kRunawayVariance * before(b, b))
        fit_.flags[fit_.basis[b]].add(Flag::separation);
    }
  }

  GlmFit failure(Flag cause) {
    for (Flags& flags : fit_.flags) flags.add(cause);
    fit_.basis.clear();
    fit_.failed = true;
    return std::move(fit_);
  }

  const Response* response_;
  const Matrix* x_;
  GlmFit fit_;
  Curvature curvature_;
  double logarithm_ = 0;
  std::vector<const double*> columns_;
  Vector weighted_, change_, cross_;
};

}  // namespace

GlmFit fit_cox(const Response& response, const Matrix& model_matrix) {
  return CoxFitter(response, model_matrix).run();
}

}  // namespace hdsim
