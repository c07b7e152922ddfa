#include "methods/selection/boosting.h"

#include <cmath>

#include "methods/families/family.h"
#include "methods/kernels/kernels.h"
#include "methods/solvers/glm.h"
#include "support/base/execution.h"
#include "support/base/ordering.h"

namespace hdsim {

std::vector<double> boosting_scores(Subdesign& subdesign, const PenalisedProblem& problem,
                                    const Indices& forced, Index limit, Index steps) {
  constexpr double kStepShare = 0.1;
  // A step that changes no predictor by this share of the first step's change is rounding error.
  constexpr double kNegligibleShare = 1e-10;
  const ResponseFamily& family = problem.response.family();
  const Index length = subdesign.length();
  std::vector<double> coefficients(subdesign.columns());
  const Regression regression(subdesign.design(), problem.response, subdesign.row_numbers());
  const GlmFit start = fit_glm(regression, regression.model_matrix(forced));
  // The forced columns separate the response, which leaves nothing for another to explain.
  if (start.failed) return coefficients;

  std::vector<const double*> columns(subdesign.columns());
  for (Index j = 0; j < subdesign.columns(); ++j) columns[j] = subdesign.column(j);
  Vector predictor = start.predictor;
  Vector residual(length);
  Vector variance(length);
  Vector gradients(subdesign.columns());
  Indices entered = forced;
  double first_change = 0;
  for (Index step = 0; step < steps; ++step) {
    check_cancelled();
    regression.response.evaluate(predictor, start.weights, residual, variance);
    dots<double>(columns, residual.data(), length, 1, gradients.data());
    Index best = 0;
    gradients.cwiseAbs().maxCoeff(&best);
    // The intercept moves with the column, so that it stays at its own optimum.
    const Eigen::Map<const Vector> column(columns[best], length);
    const Vector direction = column - variance.dot(column) / variance.sum() * subdesign.ones();
    double move = kStepShare * direction.dot(residual) / variance.dot(direction.cwiseAbs2());
    const double change = std::abs(move) * direction.cwiseAbs().maxCoeff();
    if (step == 0) first_change = change;
    if (!(change > kNegligibleShare * first_change)) break;
    if (!contains(entered, best)) entered.push_back(best);
    if (std::ssize(entered) > limit + std::ssize(forced)) break;
    move *= std::min(1.0, kStepShare * family.most_rise / change);
    coefficients[best] += move;
    predictor += move * direction + residual.sum() / variance.sum() * subdesign.ones();
  }
  for (double& value : coefficients) value = std::abs(value);
  return coefficients;
}

}  // namespace hdsim
