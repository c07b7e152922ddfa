#include <fmt/core.h>

#include "engine/adapters/adapters.h"
#include "methods/core/ordering.h"
#include "methods/solvers/classical.h"
#include "methods/solvers/penalised.h"

namespace hdsim {
namespace {

Vector read_penalty_weights(Options& options, const DataShape& shape) {
  Vector weights = Vector::Ones(std::ssize(shape.names));
  if (std::optional<Options> table = options.table("penalty_weights")) {
    for (const std::string& name : table->value().keys) {
      if (!contains(shape.names, name)) table->fail(name, "there is no such column");
      weights[position_of(shape.names, name)] = *table->number(name, Range::closed(0, kInfinity));
    }
  }
  weights(options.columns("forced", shape.names)).setZero();
  return weights;
}

template <PenaltyKind Kind>
Method configure_penalised(Options& options, const MethodContext& context) {
  PenalisedOptions chosen{.penalty = read_penalty(options, Kind),
                          .lambda = read_lambda(options, LambdaRule::one_se),
                          .penalty_weights = read_penalty_weights(options, context.shape)};
  const Indices offsets = options.columns("offset", context.shape.names);
  chosen.penalty_weights(offsets).setConstant(kInfinity);
  return {.run = [chosen, offsets](const Dataset& data, RunContext& run) {
    PenalisedOptions own = chosen;
    if (!offsets.empty()) own.offset = data.x(Eigen::all, offsets).rowwise().sum();
    Result result = fit_penalised(data, own, run.seed);
    for (const Index j : offsets) result.set(j + 1, Field::estimate, 1);
    return result;
  }};
}

Method configure_classical(Options& options, const MethodContext& context) {
  const DataShape& shape = context.shape;
  if (shape.n <= std::ssize(shape.names) + 1) {
    options.fail("name", fmt::format("it needs more rows than coefficients, but n = {} and p = {}",
                                     shape.n, shape.names.size()));
  }
  const InferenceOptions inference = read_inference(options, shape);
  return {
      .run = [inference](const Dataset& data, RunContext&) { return classical(data, inference); },
      .hypotheses = inference.hypotheses};
}

Method configure_oracle(Options& options, const MethodContext& context) {
  const bool given = options.find("support") != nullptr;
  if (!given && !context.shape.simulated)
    options.fail("support",
                 "real data have no known truth, so name the columns, as in support=x2,x7");
  const Indices support = options.columns("support", context.shape.names);
  const InferenceOptions inference = read_inference(options, context.shape);
  return {.run =
              [=](const Dataset& data, RunContext& run) {
                return oracle(data, given ? support : run.support, inference);
              },
          .hypotheses = inference.hypotheses};
}

}  // namespace

std::vector<MethodEntry> regression_methods() {
  const HelpList common = {
      {"lambda", "1se", "a number, min or 1se"},
      {"folds", "10", "of cross-validation"},
      {"forced", "none", "columns that are not penalised"},
      {"penalty_weights", "all 1", "a table from columns to multiples of the penalty"},
      {"offset", "none", "a column whose coefficient is fixed at 1"}};
  const std::vector<Field> estimate{Field::estimate};
  return {
      {"lasso", "The lasso", Serves::any_family, configure_penalised<PenaltyKind::lasso>, common,
       estimate},
      {"elastic-net", "The elastic net", Serves::any_family,
       configure_penalised<PenaltyKind::elastic_net>,
       concatenated({common, {{"mixing", "0.5", "the lasso's share of the penalty"}}}), estimate},
      {"scad", "The smoothly clipped absolute deviation penalty", Serves::any_family,
       configure_penalised<PenaltyKind::scad>,
       concatenated({common, {{"concavity", "3.7", "above 2"}}}), estimate},
      {"mcp", "The minimax concave penalty", Serves::any_family,
       configure_penalised<PenaltyKind::mcp>,
       concatenated({common, {{"concavity", "3", "above 1"}}}), estimate},
      {"classical", "Maximum likelihood with t, F and Wald tests; needs n > p + 1",
       Serves::any_family, configure_classical, inference_help(), inference_columns(), true},
      {"oracle", "Each column's regression beside the true support", Serves::any_family,
       configure_oracle,
       concatenated({{{"support", "the truth", "the columns to adjust for"}}, inference_help()}),
       inference_columns(), true},
  };
}

}  // namespace hdsim
