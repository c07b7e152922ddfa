#include "methods/debiasing/dropped_intercepts.h"

#include <cmath>

#include "methods/core/distributions.h"
#include "methods/core/wald.h"
#include "methods/debiasing/initial_lasso.h"
#include "methods/debiasing/nodewise.h"
#include "methods/families/family.h"
#include "support/base/ordering.h"
#include "support/base/parallel.h"
#include "support/base/require.h"

namespace hdsim {
namespace {

// Column j less its weighted lasso on the others, all on their own uncentred scales. The columns of
// `weighted` are the standardised ones of `original`, times the roots of the weights.
Vector uncentred_nodewise_residual(const Dataset& data, const Design& original, Subdesign& weighted,
                                   Index j, double lambda) {
  PenalisedProblem problem{.response = Response(weighted.design().column(j))};
  problem.set_factor(data.forced, 0, original.columns());
  problem.set_factor({j}, kInfinity, original.columns());
  const SparseFit fit = fit_at(weighted, problem, lambda);
  const Vector slopes = dense_coefficients(fit, weighted.design());
  Vector residual = original.column(j);
  for (const Index k : fit.columns)
    residual -=
        slopes[k] * original.scaling(j).scale / original.scaling(k).scale * original.column(k);
  return residual;
}

}  // namespace

Result score_with_dropped_intercepts(const Dataset& data, const DebiasingOptions& options,
                                     Seed seed) {
  validate(data);
  refuse_survival(data, "drop_intercepts");
  const ResponseFamily& family = family_of(data.family);
  require(!family.linear, "drop_intercepts needs a binomial or Poisson response");
  const Indices nodes = WaldTable(data, options.inference).single_columns();
  const Design original(data);
  Subdesign all(original);
  TunedFit lasso = family_lasso(all, data, options.lambda, seed.with("lasso"));
  const Vector beta = dense_coefficients(lasso.fit, original);
  // On the standardised scale, this is an intercept of zero on the original one.
  lasso.fit.intercept = 0;
  for (const Index j : lasso.fit.columns) lasso.fit.intercept += beta[j] * original.scaling(j).mean;
  const WorkingModel model(all, Response(data), lasso.fit);
  const Design design(model.x);
  const double lambda = nodewise_penalty(design, options, seed);
  require(lambda > 0, "drop_intercepts needs a nodewise_lambda above 0");
  const auto mean_at = [&](double predictor) { return family.mean(predictor); };
  const Vector variance =
      model.predictor.unaryExpr([&](double value) { return family.variance(mean_at(value)); });

  std::vector<double> statistics(nodes.size(), kMissing);
  std::vector<Subdesign> subdesigns = worker_subdesigns(design);
  parallel_for("nodewise lassos", std::ssize(nodes), [&](Index k, int worker) {
    const Index j = nodes[k];
    if (design.constant(j)) return;
    const Vector direction =
        uncentred_nodewise_residual(data, original, subdesigns[worker], j, lambda);
    const Vector null_mean = (model.predictor - beta[j] * original.column(j)).unaryExpr(mean_at);
    statistics[k] = direction.dot(data.y - null_mean) /
                    std::sqrt(direction.dot(variance.cwiseProduct(original.column(j))));
  });
  Result result;
  for (Index k = 0; k < std::ssize(nodes); ++k) {
    result.set(result.add(column_term(data, nodes[k])), Field::statistic, statistics[k]);
    result.set(k, Field::p_value, two_sided_p_value(statistics[k]));
    if (std::isnan(statistics[k]))
      result.flag(k, design.constant(nodes[k]) ? Flag::constant : Flag::zero_variance);
  }
  adjust_columns(result, options.inference.adjustment);
  lasso.tell(result);
  result.warn(
      "drop_intercepts imitates a faulty test, whose p-values are too small; do not use "
      "it for an analysis");
  return result;
}

}  // namespace hdsim
