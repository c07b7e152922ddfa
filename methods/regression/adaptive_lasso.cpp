#include "methods/regression/adaptive_lasso.h"

#include <algorithm>
#include <cmath>

#include "methods/regression/adaptive_stages.h"
#include "methods/regression/coefficient_table.h"
#include "support/base/require.h"

namespace hdsim {
namespace {

// A column enters near the square of its first coefficient, so beside one dominant signal the usual
// grid would end too soon. This one ends well below where the smallest would enter.
double second_penalty(Subdesign& all, const FirstStage& first, const Lambda& lambda, Seed seed) {
  if (lambda.rule == LambdaRule::fixed) return lambda.value;
  PenalisedProblem weighted = first.problem;
  first.reweight(all, weighted);
  const double top = make_path_solver(all, weighted)->lambda_max();
  // No penalised column is left, so every penalty gives the same fit.
  if (top == 0) return first.tuned.fit.lambda;
  double least = kInfinity;
  double most = 0;
  for (std::size_t k = 0; k < first.tuned.fit.columns.size(); ++k) {
    if (first.problem.factor(first.tuned.fit.columns[k]) == 0) continue;
    least = std::min(least, std::abs(first.tuned.fit.values[k]));
    most = std::max(most, std::abs(first.tuned.fit.values[k]));
  }
  const double ratio = std::clamp(0.01 * std::pow(least / most, 2), 1e-16, 1e-4);
  const std::vector<Fold> folds = folds_of(all, weighted.response, lambda.folds, seed);
  return cross_validate(all.design(), first.problem, folds, lambda_grid(top, ratio), first.reweight)
      .choose(lambda.rule);
}

}  // namespace

Result adaptive_lasso(const Dataset& data, const AdaptiveLassoOptions& options, Seed seed) {
  validate(data, kWeightsAndClusters);
  require(options.lambda.rule != LambdaRule::path,
          "lambda = \"path\" is for selectors; use a number, min or 1se");
  const Design design(data);
  Subdesign all(design);
  const FirstStage first = fit_first_stage(all, data, options, seed, PastGrid::if_better);
  TunedFit tuned{first.tuned.fit, "first stage: " + first.tuned.note, first.tuned.warnings};
  // An infinite penalty means that only forced columns could enter, so no weights can change the
  // fit.
  if (!tuned.fit.columns.empty() && std::isfinite(tuned.fit.lambda)) {
    const Lambda chosen{
        .rule = LambdaRule::fixed,
        .value = second_penalty(all, first, options.lambda, seed.with("second stage"))};
    TunedFit second = tune_and_fit(all, first.problem, chosen, seed, first.reweight);
    if (options.lambda.rule == LambdaRule::fixed && second.fit.lambda > chosen.value) {
      throw FitError(
          fmt::format("the second stage's path ends at lambda = {:.4g}, above the {:.4g} asked "
                      "for: below it the model saturates or does not settle",
                      second.fit.lambda, chosen.value));
    }
    tuned.fit = std::move(second.fit);
    tuned.note += "; second stage: " + second.note;
  }
  return coefficient_table(data, all, tuned);
}

}  // namespace hdsim
