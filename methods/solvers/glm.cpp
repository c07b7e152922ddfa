#include "methods/solvers/glm.h"

#include <algorithm>
#include <cmath>

#include "methods/families/family.h"
#include "methods/kernels/kernels.h"
#include "methods/solvers/cox_fit.h"
#include "methods/solvers/robust_covariance.h"
#include "support/base/execution.h"
#include "support/base/ordering.h"

namespace hdsim {
namespace {

// Under separation each step adds about 1 to the predictor, so by then those rows weigh nothing.
constexpr int kMostNewtonSteps = 35;
// A separated row's variance is about exp(-35) by then, and no row of a finite fit comes near this.
constexpr double kPerfectRow = 1e-9;
// A column with less than this share of its squared length left depends on the earlier ones. That
// is a share of 1e-5 of its length, so its coefficient would keep only about six digits.
constexpr double kCollinearPivot = 1e-10;

enum class Ending { converged, separated, stalled };

// No coefficient that takes part in a dependence is determined, so all of them are flagged.
std::vector<const double*> choose_basis(const Matrix& x, Flag cause, GlmFit& fit) {
  std::vector<const double*> columns;
  Vector weighted;
  Vector cross(x.cols());
  fit.basis.clear();
  fit.information.clear();
  for (Index k = 0; k < x.cols(); ++k) {
    if (append_weighted(fit.information, columns, x.col(k).data(), fit.weights, kCollinearPivot,
                        weighted, cross)) {
      columns.push_back(x.col(k).data());
      fit.basis.push_back(k);
      continue;
    }
    if (fit.flags[k].any()) continue;
    if (weighted.isZero(0) && cause == Flag::collinear) {
      fit.flags[k].add(Flag::constant);
    } else {
      flag_dependence(k, cause, cross, fit);
    }
  }
  return columns;
}

// If every row is on the right side of one half, scaling up the coefficients always fits better.
// That holds only while each row is wholly a success or a failure.
bool classifies_perfectly(const Regression& regression, const GlmFit& fit) {
  return regression.response.family().has_classes &&
         (fit.residual.array().abs() <= 0.499 * fit.weights.array()).all() &&
         !regression.response.has_pseudo_observations();
}

Ending newton(const Regression& regression, ColumnList columns, Vector& coefficients, GlmFit& fit) {
  const Response& response = regression.response;
  const ResponseFamily& family = response.family();
  const Index length = fit.weights.size();
  const auto evaluate = [&](const Vector& predictor) {
    response.evaluate(predictor, fit.weights, fit.residual, fit.variance);
  };
  coefficients.setZero(std::ssize(columns));
  const bool has_intercept = response.has_intercept() && !columns.empty();
  if (has_intercept) coefficients[0] = response.first_intercept(fit.weights);
  fit.predictor =
      response.with_offset(Vector::Constant(length, has_intercept ? coefficients[0] : 0));
  evaluate(fit.predictor);

  Vector step(coefficients.size());
  Vector change(length);
  Vector scratch(length);
  for (int iteration = 0; iteration < kMostNewtonSteps; ++iteration) {
    if (!family.linear && !response.information(columns, fit.variance, fit.information)) break;
    dots(columns, fit.residual.data(), length, 1, step.data());
    fit.information.solve(step.data(), step.data());
    combine(columns, step.data(), length, change.data());
    change = (fit.weights.array() > 0).select(change, 0);
    const double slope = fit.residual.dot(change);
    // Convergence is quadratic, so after a step below 1e-7 the error is at the level of rounding.
    const bool last = family.linear || change.cwiseAbs().maxCoeff() < 1e-7;
    double share = change.maxCoeff() > family.most_rise ? family.most_rise / change.maxCoeff() : 1;
    for (int halving = 0;; ++halving, share /= 2) {
      scratch = fit.predictor + share * change;
      evaluate(scratch);
      if (last || halving == 30 || fit.residual.dot(change) >= -0.5 * slope) break;
    }
    fit.predictor.swap(scratch);
    coefficients += share * step;
    if (classifies_perfectly(regression, fit)) return Ending::separated;
    if (last) return Ending::converged;
  }
  return Ending::stalled;
}

bool drop_perfect_rows(GlmFit& fit) {
  const Vector before = fit.weights;
  fit.weights =
      (fit.residual.array().abs().max(fit.variance.array()) < kPerfectRow).select(0, before);
  return fit.weights != before;
}

}  // namespace

Regression::Regression(const Design& whole, const Response& all, Indices row_numbers,
                       const Vector& counts)
    : design(&whole), rows(std::move(row_numbers)), response(all.on(rows, counts)) {}

Regression::Regression(const Design& whole, Response all)
    : design(&whole), rows(first_indices(whole.rows())), response(std::move(all)) {}

Matrix Regression::model_matrix(const Indices& columns) const {
  const Index n = std::ssize(rows);
  Matrix x = Matrix::Zero(padded(n), first_slope() + std::ssize(columns));
  if (response.has_intercept()) x.col(0).head(n).setOnes();
  for (Index k = 0; k < std::ssize(columns); ++k) {
    const Scaling& scaling = design->scaling(columns[k]);
    auto column = x.col(first_slope() + k).head(n);
    design->read(columns[k], rows, column.data());
    const bool varies = scaling.scale > 0 && (column.array() != column[0]).any();
    column = (column.array() - scaling.mean) * (varies ? 1 / scaling.scale : 0);
  }
  return x;
}

void flag_dependence(Index column, Flag cause, Vector& cross, GlmFit& fit) {
  fit.flags[column].add(cause);
  fit.information.solve(cross.data(), cross.data());
  for (Index b = 0; b < std::ssize(fit.basis); ++b) {
    if (std::abs(cross[b]) > 1e-6) fit.flags[fit.basis[b]].add(cause);
  }
}

GlmFit fit_glm(const Regression& regression, const Matrix& model_matrix) {
  if (regression.response.family().survival) return fit_cox(regression.response, model_matrix);
  GlmFit fit{.coefficients = Vector::Constant(model_matrix.cols(), kMissing),
             .flags = std::vector<Flags>(model_matrix.cols()),
             .weights = regression.response.weights()};
  fit.residual = fit.variance = Vector::Zero(fit.weights.size());
  Flag cause = Flag::collinear;
  Vector coefficients;
  for (int attempt = 0; attempt < 4; ++attempt) {
    const Ending ending =
        newton(regression, choose_basis(model_matrix, cause, fit), coefficients, fit);
    if (ending == Ending::converged) {
      for (Index b = 0; b < coefficients.size(); ++b) {
        if (!fit.flags[fit.basis[b]].any()) fit.coefficients[fit.basis[b]] = coefficients[b];
      }
      return fit;
    }
    if (ending == Ending::stalled && !drop_perfect_rows(fit)) {
      cause = Flag::not_converged;
      break;
    }
    cause = Flag::separation;
    if (ending == Ending::separated || fit.weights.isZero(0)) break;
  }
  for (Flags& flags : fit.flags) flags.add(cause);
  fit.basis.clear();
  fit.failed = true;
  return fit;
}

double deviance(const Regression& regression, const GlmFit& fit) {
  return regression.response.deviance(fit.predictor, fit.weights);
}

double residual_variance(const Regression& regression, double squares, double df) {
  if (df < 1) return kMissing;
  // A residual sum of squares is found as a difference, so this much of the total is rounding.
  return squares <= 1e-15 * regression.response.total_squares() ? 0 : squares / df;
}

bool leaves_noise(const Design& design, const Response& response, const Indices& columns) {
  const Regression regression(design, response);
  const double squares =
      deviance(regression, fit_glm(regression, regression.model_matrix(columns)));
  const auto df = static_cast<double>(response.rows() - std::ssize(columns) - 1);
  return residual_variance(regression, squares, df) > 0;
}

double original_intercept(const Design& design, const Indices& columns,
                          const Vector& coefficients) {
  double intercept = coefficients[0];
  for (Index k = 0; k < std::ssize(columns); ++k) {
    const Scaling& scaling = design.scaling(columns[k]);
    if (scaling.scale > 0) intercept -= coefficients[k + 1] * scaling.mean / scaling.scale;
  }
  return intercept;
}

ModelEstimate estimate_jointly(const Regression& regression, const Indices& reported,
                               const Indices& adjusted_for, const RobustErrors* robust) {
  const Indices columns = joined(reported, adjusted_for);
  const Matrix x = regression.model_matrix(columns);
  const GlmFit fit = fit_glm(regression, x);
  const Index size = std::ssize(reported);
  const Index first = regression.first_slope();
  ModelEstimate model{
      .slopes = {.columns = reported, .estimate = fit.coefficients.segment(first, size)},
      .flags = {fit.flags.begin() + first, fit.flags.begin() + first + size}};

  double dispersion = 1;
  if (regression.response.family().linear) {
    model.slopes.df = regression.response.count() - static_cast<double>(fit.basis.size());
    dispersion = residual_variance(regression, deviance(regression, fit), model.slopes.df);
  }
  Matrix covariance = Matrix::Zero(fit.coefficients.size(), fit.coefficients.size());
  if (!fit.failed) covariance(fit.basis, fit.basis) = dispersion * fit.information.inverse();
  std::vector<bool> undetermined(x.cols());
  if (robust != nullptr) {
    model.slopes.df = static_cast<double>(robust->clusters.count() - 1);
    if (!fit.basis.empty() && dispersion > 0)
      covariance(fit.basis, fit.basis) =
          robust_covariance(regression.response, x, fit, *robust, undetermined);
  }

  Vector to_original(size);
  for (Index k = 0; k < size; ++k) {
    to_original[k] =
        model.flags[k].any() ? kMissing : 1 / regression.design->scaling(reported[k]).scale;
  }
  model.slopes.estimate.array() *= to_original.array();
  model.slopes.covariance = to_original.asDiagonal() * covariance.block(first, first, size, size) *
                            to_original.asDiagonal();
  for (Index k = 0; k < size; ++k) {
    if (undetermined[first + k]) {
      model.flags[k].add(Flag::few_rows);
      model.slopes.covariance.row(k).setConstant(kMissing);
      model.slopes.covariance.col(k).setConstant(kMissing);
    }
    model.slopes.flags.add(model.flags[k]);
  }
  if (regression.response.has_intercept() && !fit.failed) {
    model.intercept = original_intercept(*regression.design, columns, fit.coefficients);
    Vector gradient = Vector::Ones(fit.coefficients.size());
    for (Index k = 0; k < std::ssize(columns); ++k) {
      const Scaling& scaling = regression.design->scaling(columns[k]);
      gradient[k + 1] = scaling.scale > 0 ? -scaling.mean / scaling.scale : 0;
    }
    const Vector products = cross_product(covariance, gradient);
    model.intercept_se = std::sqrt(gradient.dot(products));
    model.intercept_covariances = products.segment(first, size).cwiseProduct(to_original);
  }
  return model;
}

}  // namespace hdsim
