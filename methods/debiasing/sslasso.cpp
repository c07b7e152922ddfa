#include <algorithm>
#include <cmath>

#include "methods/core/design_cache.h"
#include "methods/core/distributions.h"
#include "methods/core/wald.h"
#include "methods/debiasing/approximate_inverse.h"
#include "methods/debiasing/debiasing.h"
#include "methods/debiasing/projection.h"
#include "methods/families/family.h"
#include "methods/kernels/inverse_factor.h"
#include "methods/kernels/kernels.h"
#include "methods/solvers/glm.h"
#include "methods/solvers/homotopy.h"
#include "support/base/execution.h"
#include "support/base/ordering.h"
#include "support/base/parallel.h"
#include "support/base/require.h"

namespace hdsim {
namespace {

constexpr Index kMostColumns = 20000;

// The lasso whose penalty is `level` times its own residual's root mean square. Between knots the
// squared residual is quadratic in the penalty, so the crossing is found exactly.
Vector square_root_lasso(const Design& design, const Vector& y, double level) {
  Subdesign all(design);
  Homotopy path(all, {.response = Response(y)});
  const auto point = [&] {
    Vector beta = Vector::Zero(design.columns());
    const SparseFit fit = path.fit();
    for (std::size_t k = 0; k < fit.columns.size(); ++k) beta[fit.columns[k]] = fit.values[k];
    const double squares =
        (y - predict(fit, all, all.row_numbers())).squaredNorm() / static_cast<double>(y.size());
    return std::pair(beta, path.lambda() * path.lambda() - level * level * squares);
  };
  auto [beta, gap] = point();
  while (gap > 0) {
    const double upper = path.lambda();
    path.advance();
    const auto [next_beta, next_gap] = point();
    const double lower = path.lambda();
    if (next_gap < 0 && upper > lower) {
      const double crossing =
          std::sqrt(std::lerp(upper * upper, lower * lower, gap / (gap - next_gap)));
      return beta + (upper - crossing) / (upper - lower) * (next_beta - beta);
    }
    beta = next_beta;
    gap = next_gap;
  }
  return beta;
}

struct Noise {
  double sd = 0;
  Index signals = 0;
  /// A second estimate, from the median absolute deviation. NaN if there is none.
  double rough_sd = kMissing;
};

// From the estimates that look like noise. `unit_errors` are their standard errors at sd 1.
Noise noise_from_estimates(const Vector& estimates, const Vector& unit_errors) {
  std::vector<double> scaled;
  for (Index j = 0; j < estimates.size(); ++j) {
    if (unit_errors[j] > 0) scaled.push_back(estimates[j] / unit_errors[j]);
  }
  const double centre = quantile(scaled, 0.5);
  for (double& value : scaled) value = std::abs(value - centre);
  const double rough_sd = 1.4826 * quantile(scaled, 0.5);
  const double limit = 3 * rough_sd;
  const auto quiet = (estimates.array().abs() < limit * unit_errors.array()).eval();
  return {.sd = std::sqrt(quiet.select(estimates.array().square(), 0).sum() /
                          quiet.select(unit_errors.array().square(), 0).sum()),
          .signals = std::ssize(scaled) - quiet.count(),
          .rough_sd = rough_sd};
}

Noise noise_from_residuals(const Design& design, const Vector& y) {
  const Regression regression(design, Response(y));
  const GlmFit fit = fit_glm(regression, regression.model_matrix(first_indices(design.columns())));
  return {.sd = std::sqrt(deviance(regression, fit) /
                          static_cast<double>(design.rows() - std::ssize(fit.basis)))};
}

// The rows of M, as columns. With many more rows than columns it is the exact inverse.
Matrix decorrelating_matrix(const Design& design, const Matrix& correlation, double varying) {
  const Index p = design.columns();
  if (static_cast<double>(design.rows()) >= 2 * varying) {
    const InverseFactor factor = InverseFactor::of(correlation);
    if (factor.size() == p) return factor.inverse();
  }
  const double start =
      upper_quantile(0.1 / (varying * varying)) / std::sqrt(static_cast<double>(design.rows()));
  Matrix rows(p, p);
  parallel_for("rows of the inverse", p, [&](Index i, int) {
    rows.col(i) = inverse_row(correlation, i, start).value_or(Vector::Constant(p, kMissing));
  });
  return rows;
}

double largest_entries_norm(Vector entries, Index count) {
  if (count <= 0) return 0;
  entries = entries.cwiseAbs();
  std::nth_element(entries.begin(), entries.begin() + count, entries.end(), std::greater<>());
  return entries.head(count).norm();
}

Result plain_sslasso(const Dataset& data, const InferenceOptions& options) {
  const Index p = data.column_count();
  WaldTable table(data, options);
  const auto n = static_cast<double>(data.rows());
  const Design design(data);
  const Matrix x = design.standardised();
  const Vector response = Response(data).y();
  const double varying =
      std::max(1.0, static_cast<double>((x.array() != 0).colwise().any().count()));
  const auto shared_directions = cached<Matrix>(data.design_cache.get(), "sslasso", [&] {
    Matrix correlation = cross_product(x, x) / n;
    correlation.diagonal().setOnes();
    const Matrix rows = decorrelating_matrix(design, correlation, varying);
    correlation.resize(0, 0);
    return Matrix(cross_product(x.transpose(), rows) / n);
  });
  const Matrix& directions = *shared_directions;

  const double level = std::sqrt(upper_quantile(0.1 / varying) / n);
  const Vector beta = square_root_lasso(design, response, level);
  const Vector y = response.array() - response.mean();
  const Vector estimates = beta + cross_product(directions, y - cross_product(x.transpose(), beta));
  const Vector unit_errors = directions.colwise().norm();
  // A few estimates say little about the noise, where the residuals say it all.
  const Noise noise = n >= 2 * varying ? noise_from_residuals(design, response)
                                       : noise_from_estimates(estimates, unit_errors);
  const double sd = noise.sd > 1e-9 * y.norm() / std::sqrt(n) ? noise.sd : 0;

  const Indices columns = table.single_columns();
  for (const Index j : columns) {
    Flags flags;
    if (design.constant(j)) flags.add(Flag::constant);
    if (std::isnan(unit_errors[j])) flags.add(Flag::not_converged);
    const double factor = flags.any() ? kMissing : 1 / design.scaling(j).scale;
    table.add(column_term(data, j), estimates[j] * factor, sd * unit_errors[j] * factor, flags);
  }
  Result result = table.finish();
  for (Index row = 0; row < result.size() && noise.signals > 1; ++row) {
    check_cancelled();
    const Index j = columns[row];
    if (result.terms()[row].flags.any()) continue;
    const Vector error = cross_product(x, directions.col(j)) - Vector::Unit(p, j);
    const double widening =
        sd * level * largest_entries_norm(error, noise.signals - 1) / design.scaling(j).scale;
    result.set(row, Field::lower, result.get(row, Field::lower) - widening);
    result.set(row, Field::upper, result.get(row, Field::upper) + widening);
  }
  result.note(fmt::format(
      "lambda = {:.6g} for the square-root lasso, the small penalty of the authors' program",
      level));
  result.note(fmt::format("noise SD = {:.6g}", sd));
  if (sd > 0 && (noise.rough_sd > 2 * sd || noise.rough_sd < sd / 2)) {
    result.warn(fmt::format(
        "the two estimates of the noise SD, {:.3g} and {:.3g}, are over twofold apart, so "
        "the intervals and p-values cannot be trusted; use debiased-lasso",
        sd, noise.rough_sd));
  }
  return result;
}

// What the forced columns leave of the response and of the other columns.
Dataset adjusted_for(const Dataset& data, const Indices& columns) {
  const Index p = data.column_count();
  Matrix both = with_replaced(data.predictors(), {{p, Response(data).y()}})->matrix();
  both = residuals_on(both.rowwise() - both.colwise().mean(), columns);
  Dataset adjusted{.y = both.col(p), .names = data.names};
  both.conservativeResize(Eigen::NoChange, p);
  adjusted.x = std::move(both);
  return adjusted;
}

}  // namespace

Result sslasso(const Dataset& data, const InferenceOptions& options) {
  validate(data);
  require(family_of(data.family).linear, "sslasso needs a Gaussian response");
  require(options.hypotheses.empty() && options.subvector.empty(),
          "sslasso tests one column at a time");
  const Index p = data.column_count();
  require(p <= kMostColumns, "sslasso holds two p x p matrices, so p = {} is past its limit of {}",
          p, kMostColumns);
  // With twice as many rows as columns it is least squares, in which every column is forced.
  if (data.forced.empty() || data.rows() >= 2 * p) return plain_sslasso(data, options);

  Dataset adjusted = adjusted_for(data, data.forced);
  adjusted.design_cache = data.design_cache;
  Result result = plain_sslasso(adjusted, options);
  // A forced column's own row comes from a fit that is adjusted for the other forced ones.
  for (Index row = 0; row < result.size(); ++row) {
    const Index j = result.terms()[row].first;
    Indices others = data.forced;
    if (std::erase(others, j) == 0) continue;
    const Result own =
        plain_sslasso(adjusted_for(data, others), {.confidence = options.confidence, .terms = {j}});
    for (const auto& [field, values] : own.fields()) result.set(row, field, values[0]);
    result.clear_flags(row);
    result.flag(row, own.terms()[0].flags);
  }
  adjust_columns(result, options.adjustment);
  return result;
}

}  // namespace hdsim
