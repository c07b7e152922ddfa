#include <cmath>

#include "methods/core/distributions.h"
#include "methods/core/wald.h"
#include "methods/data/curvature.h"
#include "methods/debiasing/corrections.h"
#include "methods/debiasing/likelihood_flags.h"
#include "methods/families/family.h"
#include "methods/kernels/kernels.h"
#include "methods/solvers/dispersion.h"
#include "support/base/require.h"

namespace hdsim {
namespace {

// The information is taken where the score is: at the lasso's fit its weights may have collapsed.
double score_statistic(const Response& response, const WorkingModel& model, Index column,
                       const Vector& decorrelated, const Vector& null_predictor) {
  const Vector direction = pad(model.unweighted(decorrelated));
  if (response.family().survival) {
    Vector gradient = Vector::Zero(direction.size());
    Curvature curvature;
    response.evaluate(null_predictor, gradient, curvature);
    return direction.dot(gradient) / std::sqrt(curvature.along(direction));
  }
  Vector residual(direction.size());
  Vector variance(direction.size());
  response.evaluate(pad(null_predictor), residual, variance);
  const double information = decorrelated.dot(model.x.col(column)) *
                             variance.dot(direction.cwiseAbs2()) / decorrelated.squaredNorm();
  return direction.dot(residual) / std::sqrt(information);
}

}  // namespace

Result decorrelated_score(const Dataset& data, const DebiasingOptions& options, Seed seed) {
  validate(data);
  require(options.inference.hypotheses.empty() && options.inference.subvector.empty(),
          "decorrelated-score tests one column at a time");
  const Indices nodes = WaldTable(data, options.inference).single_columns();
  const Design original(data);
  Subdesign all(original);
  const TunedFit lasso = family_lasso(all, data, options.lambda, seed.with("lasso"));
  const Response response(data);
  const WorkingModel model(all, response, lasso.fit);
  const Design design(model.x);
  const NodewiseFit nodewise = fit_nodewise(data, design, nodes, lasso.fit, options, seed);
  const Vector beta = dense_coefficients(lasso.fit, original);
  const double sigma = family_of(data.family).linear
                           ? noise_sd(original, response, response.y() - model.predictor, lasso.fit)
                           : 1;
  const std::vector<Flags> doubts =
      likelihood_flags(data, original, lasso.fit, model.predictor, false);

  Result result;
  result.declare(Field::statistic);
  result.declare(Field::p_value);
  for (Index k = 0; k < std::ssize(nodes); ++k) {
    const Index j = nodes[k];
    const Index row = result.add(column_term(data, j));
    const auto decorrelated = nodewise.residuals.col(k);
    result.flag(row, projection_flags(design, j, decorrelated));
    result.flag(row, doubts[j]);
    if (sigma == 0) result.flag(row, Flag::zero_variance);
    if (result.terms()[row].flags.any()) continue;
    const Vector null_predictor =
        model.predictor.array() - beta[j] * (original.column(j).array() - original.scaling(j).mean);
    const double statistic =
        score_statistic(response, model, j, decorrelated, null_predictor) / sigma;
    if (std::isnan(statistic)) result.flag(row, Flag::zero_variance);
    result.set(row, Field::statistic, statistic);
    result.set(row, Field::p_value, two_sided_p_value(statistic));
  }
  adjust_columns(result, options.inference.adjustment);
  flag_overdispersion(data, original, lasso.fit.columns, result);
  lasso.tell(result);
  result.note(nodewise.note());
  return result;
}

}  // namespace hdsim
