#include "methods/regression/penalised.h"

#include <cmath>

#include "methods/core/wald.h"
#include "methods/solvers/cross_validation.h"
#include "support/base/require.h"

namespace hdsim {

Result fit_penalised(const Dataset& data, const PenalisedOptions& options, Seed seed) {
  validate(data);
  const Index p = data.x.cols();
  require(options.offset.size() == 0 ||
              (options.offset.size() == data.y.size() && options.offset.allFinite()),
          "the offset must have a finite value for each of the {} rows", data.y.size());
  require(options.penalty_weights.size() == 0 ||
              (options.penalty_weights.size() == p && (options.penalty_weights.array() >= 0).all()),
          "penalty_weights must have a value of 0 or more for each of the {} columns", p);
  const Design design(data.x);
  Subsample all(design);
  PenalisedProblem problem = PenalisedProblem::of(data, options.penalty);
  if (options.offset.size() > 0)
    problem.offset = data.offset.size() > 0 ? options.offset + data.offset : options.offset;
  problem.penalty_weights = options.penalty_weights;
  problem.set_weight(data.forced, 0, p);
  const auto [fit, note] = tune_and_fit(all, problem, options.lambda, seed);
  if (options.lambda.rule == LambdaRule::fixed && fit.lambda > options.lambda.value) {
    throw FitError(
        fmt::format("the path ends at lambda = {:.4g}, above the {:.4g} asked for: below "
                    "it the model saturates or does not settle",
                    fit.lambda, options.lambda.value));
  }

  Result result;
  result.note(note);
  result.add(intercept_term());
  for (Index j = 0; j < p; ++j) {
    const Index row = result.add(column_term(data, j));
    result.set(row, Field::estimate, design.constant(j) ? kMissing : 0);
    result.set(row, Field::selected, 0);
    if (design.constant(j)) result.flag(row, Flag::constant);
  }
  double intercept = fit.intercept;
  for (std::size_t k = 0; k < fit.columns.size(); ++k) {
    const Scaling scaling = all.scaling(fit.columns[k]);
    const double slope = fit.values[k] / scaling.scale;
    intercept -= slope * scaling.mean;
    result.set(fit.columns[k] + 1, Field::estimate, slope);
    result.set(fit.columns[k] + 1, Field::selected, 1);
  }
  result.set(0, Field::estimate, intercept);
  return result;
}

}  // namespace hdsim
