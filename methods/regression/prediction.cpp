#include "methods/regression/prediction.h"

#include <algorithm>
#include <cmath>

#include "methods/data/response.h"
#include "methods/families/family.h"

namespace hdsim {
namespace {

double best_intercept(const Dataset& data, const Vector& predictor) {
  constexpr int kMostSteps = 200;
  // From a mean that is far from the response's, a whole Newton step would overshoot.
  constexpr double kLongestStep = 2;
  const ResponseFamily& family = family_of(data.family);
  const Vector weights = data.weights.size() > 0 ? data.weights : Vector::Ones(data.rows());
  double intercept =
      family.link(weights.dot(data.y) / weights.sum()) - weights.dot(predictor) / weights.sum();
  for (int count = 0; count < kMostSteps && !family.linear; ++count) {
    double score = 0;
    double information = 0;
    for (Index i = 0; i < data.rows(); ++i) {
      const double mean = family.mean(intercept + predictor[i]);
      score += weights[i] * (data.y[i] - mean);
      information += weights[i] * family.variance(mean);
    }
    const double step = std::clamp(score / information, -kLongestStep, kLongestStep);
    if (!(std::abs(step) > 1e-10)) break;
    intercept += step;
  }
  return intercept;
}

}  // namespace

Vector LinearRule::apply(const Dataset& data) const {
  Vector predictor = Vector::Constant(data.rows(), intercept);
  if (data.offset.size() > 0) predictor += data.offset;
  for (Index j = 0; j < slopes.size(); ++j) {
    if (slopes[j] != 0) predictor += slopes[j] * data.column(j);
  }
  return predictor;
}

LinearRule rule_of(const Result& result, const Dataset& fitted_to, const Indices& offset) {
  LinearRule rule{.slopes = Vector::Zero(fitted_to.column_count())};
  bool has_intercept = false;
  for (Index row = 0; row < result.size(); ++row) {
    const Term& term = result.terms()[row];
    const double estimate = result.get(row, Field::estimate);
    if (std::isnan(estimate)) continue;
    if (term.kind == TermKind::column) rule.slopes[term.first] = estimate;
    if (term.kind != TermKind::intercept) continue;
    rule.intercept = estimate;
    has_intercept = true;
  }
  for (const Index j : offset) rule.slopes[j] = 1;
  if (!has_intercept && fitted_to.family != Family::cox)
    rule.intercept = best_intercept(fitted_to, rule.apply(fitted_to));
  return rule;
}

double prediction_loss(const Dataset& rows, const Vector& predictor) {
  const auto n = static_cast<double>(rows.rows());
  if (rows.family == Family::cox) return Response(rows).deviance(predictor) / n;
  return family_of(rows.family).deviance(rows.y, predictor, rows.weights) /
         (rows.weights.size() > 0 ? rows.weights.sum() : n);
}

}  // namespace hdsim
