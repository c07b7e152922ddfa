#include "methods/regression/adaptive_stages.h"

#include <cmath>

#include "methods/regression/through_origin.h"
#include "support/base/require.h"

namespace hdsim {
namespace {

void set_adaptive_weights(const SparseFit& first, const Dataset& data, PenalisedProblem& problem) {
  problem.penalty_factors = Vector::Constant(data.column_count(), kInfinity);
  for (std::size_t k = 0; k < first.columns.size(); ++k)
    problem.penalty_factors[first.columns[k]] = 1 / std::abs(first.values[k]);
  problem.set_factor(data.forced, 0, data.column_count());
}

}  // namespace

FirstStage fit_first_stage(Subdesign& all, const Dataset& data, const AdaptiveLassoOptions& options,
                           Seed seed, PastGrid past) {
  require(options.mixing > 0 && options.mixing <= 1,
          "mixing is {}; it must be above 0 and at most 1", options.mixing);
  const PenalisedProblem problem = PenalisedProblem::of(
      data, {.kind = options.mixing == 1 ? PenaltyKind::lasso : PenaltyKind::elastic_net,
             .mixing = options.mixing});
  const Lambda first_rule{.rule = options.first_lambda ? LambdaRule::fixed : LambdaRule::minimum,
                          .value = options.first_lambda.value_or(kMissing),
                          .folds = options.lambda.folds};
  const TunedFit tuned = tune_and_fit(all, problem, first_rule, seed.with("first stage"), {}, past);
  // Weights from all rows have seen the held-out ones, so with them the second stage overfits and
  // leaves residuals that are too small.
  const auto reweight = [&data, whole = tuned.fit, own = options.fold_weights](
                            Subdesign& rows, PenalisedProblem& part) {
    set_adaptive_weights(own ? fit_at(rows, part, whole.lambda) : whole, data, part);
  };
  return {problem, tuned, reweight};
}

SparseFit fit_adaptive_through_origin(const Design& design, const Dataset& data, Seed seed) {
  PenalisedProblem problem = PenalisedProblem::of(data);
  const Lambda rule{.rule = LambdaRule::minimum};
  SparseFit first = lasso_through_origin(design, problem, rule, seed.with("first stage")).fit;
  if (first.columns.empty()) return first;
  set_adaptive_weights(first, data, problem);
  return lasso_through_origin(design, problem, rule, seed.with("second stage")).fit;
}

}  // namespace hdsim
