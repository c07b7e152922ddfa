#include "methods/solvers/cox_partial_regressions.h"

#include <array>
#include <cmath>
#include <vector>

#include "methods/data/curvature.h"
#include "methods/kernels/kernels.h"
#include "support/base/execution.h"
#include "support/base/ordering.h"

namespace hdsim {
namespace {

// While no row's predictor moves further than this, the likelihood is so nearly quadratic that one
// step is right to a few hundredths of a standard error.
constexpr double kQuadraticReach = 0.5;
constexpr Index kMostQuasiNewtonSteps = 16;

/// Works in coordinates where the selected model's information, bordered by the added column, is
/// the identity. BFGS then needs no factorisation.
class AddedCoxColumn {
 public:
  AddedCoxColumn(const Regression& regression, const Indices& selected, bool exact)
      : regression_(&regression),
        selected_(&selected),
        exact_(exact),
        model_(regression.model_matrix(selected)),
        base_(fit_glm(regression, model_)),
        rank_(std::ssize(base_.basis)),
        axes_(Matrix::Zero(model_.rows(), rank_ + 1)),
        weighted_(Vector::Zero(model_.rows())),
        predictor_(weighted_),
        residual_(weighted_),
        position_(rank_ + 1),
        gradient_(rank_ + 1),
        steps_(rank_ + 1, kMostQuasiNewtonSteps + 1),
        changes_(steps_) {
    if (base_.failed) return;
    for (const Flags flags : base_.flags)
      base_separated_ = base_separated_ || flags.has(Flag::separation);
    const Matrix lower = base_.information.lower();
    base_variances_ = lower.colwise().squaredNorm();
    if (rank_ > 0) {
      const Matrix basis = model_(Eigen::indexing::all, base_.basis);
      axes_.leftCols(rank_) = product(basis, lower.transpose());
    }
    for (Index b = 0; b <= rank_; ++b) axis_list_.push_back(axes_.col(b).data());
    regression.response.evaluate(base_.predictor, residual_, at_base_);
  }

  /// On the standardised scale.
  struct Fit {
    double estimate = kMissing;
    double variance = kMissing;
    double deviance = kMissing;
    Flags flags{};
  };

  [[nodiscard]] Index rank() const { return rank_; }

  Fit fit(Index column) {
    if (base_.failed) return {.flags = base_.flags[0]};
    if (const Index k = position_of(*selected_, column); k < std::ssize(*selected_)) {
      if (base_.flags[k].any()) return {.flags = base_.flags[k]};
      return {base_.coefficients[k], base_variances_[position_of(base_.basis, k)],
              exact_ ? at_base_.partial->deviance() : kMissing};
    }
    Fit own;
    const double left = set_last_axis(column, own.flags);
    if (own.flags.any()) return own;
    own.variance = 1 / left;
    position_.setZero();
    position_[rank_] = base_.residual.dot(axes_.col(rank_));
    const double reach = std::abs(position_[rank_]) * axes_.col(rank_).cwiseAbs().maxCoeff();
    if ((exact_ || reach > kQuadraticReach) && !iterate()) return fit_slowly(column, own);
    own.estimate = position_[rank_] / std::sqrt(left);
    if (exact_) own.deviance = at_trial_.partial->deviance();
    return own;
  }

 private:
  // Returns the column's information beside the selected ones.
  double set_last_axis(Index column, Flags& flags) {
    constexpr double kLeastShare = 1e-9;
    const Index length = axes_.rows();
    const Scaling& scaling = regression_->design->scaling(column);
    auto values = axes_.col(rank_).head(std::ssize(regression_->rows));
    regression_->design->read(column, regression_->rows, values.data());
    values = (values.array() - values[0]) * (scaling.scale > 0 ? 1 / scaling.scale : 0);
    at_base_.weigh(values.data(), weighted_);
    dots(axis_list_, weighted_.data(), length, 1, gradient_.data());
    const double whole = gradient_[rank_];
    const double left = whole - gradient_.head(rank_).squaredNorm();
    const bool varies = whole > kLeastShare * values.squaredNorm();
    if (!varies || !(left > kLeastShare * whole)) {
      flags.add(base_separated_ && !values.isZero(0) ? Flag::separation
                : varies                             ? Flag::collinear
                                                     : Flag::constant);
      return 0;
    }
    gradient_[rank_] = -1;
    gradient_ *= -1 / std::sqrt(left);
    combine(axis_list_, gradient_.data(), length, predictor_.data());
    axes_.col(rank_) = predictor_;
    return left;
  }

  // Goes on from the first step, which position_ holds. Returns false if it does not settle.
  bool iterate() {
    // These bound the last step's squared length, in standard errors. That step is taken too.
    const double tolerance = exact_ ? 1e-12 : 1e-3;
    gradient_ = steps_.col(0) = position_;
    for (Index count = 0; count < kMostQuasiNewtonSteps; ++count) {
      combine(axis_list_, position_.data(), axes_.rows(), predictor_.data());
      predictor_ += base_.predictor;
      regression_->response.evaluate(predictor_, residual_, at_trial_);
      changes_.col(count) = gradient_;
      dots(axis_list_, residual_.data(), axes_.rows(), 1, gradient_.data());
      changes_.col(count) -= gradient_;
      if (gradient_.squaredNorm() < 1e-20 && count == 0) return true;
      curvatures_[count] = changes_.col(count).dot(steps_.col(count));
      if (!(curvatures_[count] > 0)) return false;
      set_step(count + 1);
      position_ += steps_.col(count + 1);
      if (steps_.col(count + 1).squaredNorm() < tolerance) return true;
    }
    return false;
  }

  // The two loops of Nocedal (1980).
  void set_step(Index count) {
    auto step = steps_.col(count);
    step = gradient_;
    std::array<double, kMostQuasiNewtonSteps> shares{};
    for (Index k = count - 1; k >= 0; --k) {
      shares[k] = steps_.col(k).dot(step) / curvatures_[k];
      step -= shares[k] * changes_.col(k);
    }
    for (Index k = 0; k < count; ++k)
      step += (shares[k] - changes_.col(k).dot(step) / curvatures_[k]) * steps_.col(k);
  }

  [[nodiscard]] Fit fit_slowly(Index column, Fit own) const {
    const GlmFit whole =
        fit_glm(*regression_, regression_->model_matrix(joined(*selected_, {column})));
    own.estimate = whole.coefficients[model_.cols()];
    own.flags = whole.flags.back();
    if (own.flags.any()) own.variance = kMissing;
    if (exact_ && !own.flags.has(Flag::not_converged)) own.deviance = deviance(*regression_, whole);
    return own;
  }

  const Regression* regression_;
  const Indices* selected_;
  bool exact_;
  Matrix model_;
  GlmFit base_;
  Index rank_;
  bool base_separated_ = false;
  Vector base_variances_;
  Matrix axes_;  // Orthonormal under the selected model's information. The added column's is last.
  std::vector<const double*> axis_list_;
  Curvature at_base_, at_trial_;
  Vector weighted_, predictor_, residual_, position_, gradient_;
  Matrix steps_, changes_;  // Each step, and the fall in the gradient over it.
  std::array<double, kMostQuasiNewtonSteps> curvatures_{};
};

}  // namespace

PartialFits cox_partial_regressions(const Regression& regression, const Indices& selected,
                                    const Indices& columns, bool with_deviances) {
  AddedCoxColumn fitter(regression, selected, with_deviances);
  const Vector missing = Vector::Constant(std::ssize(columns), kMissing);
  PartialFits fits{.estimates = missing,
                   .flags = std::vector<Flags>(columns.size()),
                   .deviances = missing,
                   .variances = missing,
                   .rank = fitter.rank()};
  for (Index k = 0; k < missing.size(); ++k) {
    if (k % 64 == 0) check_cancelled();
    const AddedCoxColumn::Fit fit = fitter.fit(columns[k]);
    const double scale = regression.design->scaling(columns[k]).scale;
    fits.estimates[k] = fit.estimate / scale;
    fits.variances[k] = fit.variance / (scale * scale);
    fits.deviances[k] = fit.deviance;
    fits.flags[k] = fit.flags;
  }
  return fits;
}

}  // namespace hdsim
