#include "methods/regression/penalised.h"

#include <cmath>

#include "methods/regression/coefficient_table.h"
#include "methods/solvers/cross_validation.h"
#include "support/base/require.h"

namespace hdsim {

Result fit_penalised(const Dataset& data, const PenalisedOptions& options, Seed seed) {
  validate(data, kWeightsAndClusters);
  const Index p = data.column_count();
  require(options.offset.size() == 0 ||
              (options.offset.size() == data.y.size() && options.offset.allFinite()),
          "the offset must have a finite value for each of the {} rows", data.y.size());
  require(options.penalty_weights.size() == 0 ||
              (options.penalty_weights.size() == p && (options.penalty_weights.array() >= 0).all()),
          "penalty_weights must have a value of 0 or more for each of the {} columns", p);
  const Design design(data);
  Subdesign all(design);
  PenalisedProblem problem = PenalisedProblem::of(data, options.penalty);
  problem.response.add_offset(options.offset);
  problem.penalty_factors = options.penalty_weights;
  problem.set_factor(data.forced, 0, p);
  const TunedFit tuned = tune_and_fit(all, problem, options.lambda, seed);
  if (options.lambda.rule == LambdaRule::fixed && tuned.fit.lambda > options.lambda.value) {
    throw FitError(
        fmt::format("the path ends at lambda = {:.4g}, above the {:.4g} asked for: below "
                    "it the model saturates or does not settle",
                    tuned.fit.lambda, options.lambda.value));
  }

  return coefficient_table(data, all, tuned);
}

}  // namespace hdsim
