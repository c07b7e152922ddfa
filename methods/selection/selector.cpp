#include "methods/selection/selector.h"

#include <cmath>

#include "methods/core/wald.h"
#include "methods/data/resampling.h"
#include "methods/families/family.h"
#include "methods/loco/path_statistic.h"
#include "methods/selection/bayesian_lasso.h"
#include "methods/selection/boosting.h"
#include "methods/selection/marginal.h"
#include "methods/solvers/cross_validation.h"
#include "support/base/ordering.h"
#include "support/base/require.h"

namespace hdsim {
namespace {

SparseFit largest_model_within(Subdesign& subdesign, const PenalisedProblem& problem, Index size) {
  const auto solver = make_path_solver(subdesign, problem);
  const double top = solver->lambda_max();
  SparseFit kept = solver->fit();
  if (top == 0) return kept;
  const std::vector<double> grid = deep_grid(top, subdesign);
  for (Index step = 0; step < std::ssize(grid); ++step) {
    // A dominant signal leaves room in the model at the end of the usual grid. With a binary
    // response the cause is rather that the classes are separated, and no column would follow.
    const bool full = std::ssize(kept.columns) >= std::min(size, subdesign.columns());
    const ResponseFamily& family = problem.response.family();
    if (step >= kGridSize && (full || family.has_classes || family.survival)) break;
    if (!solver->solve(grid[step])) break;
    SparseFit fit = solver->fit();
    if (std::ssize(fit.columns) > size) break;
    if (fit.columns.size() >= kept.columns.size()) kept = std::move(fit);
  }
  return kept;
}

}  // namespace

Selector::Selector(const Dataset& data, const Design& design, SelectorOptions options, Seed seed)
    : options_(std::move(options)), problem_(PenalisedProblem::of(data, options_.penalty)) {
  options_.forced = joined(options_.forced, data.forced);
  validate_columns(data, options_.forced, "forced");
  require(options_.max_selected.value_or(0) >= 0, "max_selected must be 0 or more");
  require(options_.boosting_steps >= 1, "boosting_steps must be 1 or more");
  require(data.family != Family::cox || (options_.kind != SelectorKind::bayesian_lasso &&
                                         options_.kind != SelectorKind::boosting),
          "the selectors bayesian-lasso and boosting do not take the family cox");
  require(data.weights.size() == 0 || options_.kind == SelectorKind::penalised,
          "with weights, the selector must be lasso, elastic-net, scad or mcp");
  problem_.set_factor(options_.forced, 0, design.columns());
  const bool penalises =
      options_.kind == SelectorKind::penalised || options_.kind == SelectorKind::bayesian_lasso;
  if (!penalises || options_.lambda.rule == LambdaRule::path) return;
  options_.retune = options_.retune && options_.lambda.rule != LambdaRule::fixed;
  std::string note;
  if (options_.retune) {
    note = tuned_.note = "lambda is tuned in every resample";
    // Only classes or events can leave a resample that falls back on the fit to all rows.
    if (!family_of(data.family).has_classes && data.family != Family::cox) return;
    note += data.family == Family::cox ? " that has three events; otherwise "
                                       : " that has three rows of each class; otherwise ";
  }
  Subdesign all(design);
  tuned_ = tune_and_fit(all, problem_, options_.lambda, seed.with("tuning"));
  if (options_.lambda.rule == LambdaRule::fixed) tuned_.fit.lambda = options_.lambda.value;
  tuned_.note = note + tuned_.note;
}

SparseFit Selector::penalised_fit(Subdesign& subdesign, const PenalisedProblem& part, Index limit,
                                  Seed seed) const {
  if (options_.lambda.rule == LambdaRule::path)
    return largest_model_within(subdesign, part, limit + std::ssize(options_.forced));
  const Response& response = problem_.response;
  if (options_.retune &&
      most_folds(Units::of_clusters(subdesign.row_numbers(), response.clusters()), response) >= 3)
    return tune_and_fit(subdesign, problem_, options_.lambda, seed).fit;
  const SparseFit& whole = tuned_.fit;
  return std::isinf(whole.lambda) ? whole : fit_at(subdesign, part, whole.lambda, &whole);
}

std::vector<double> Selector::scores(Subdesign& subdesign, Index limit, Seed seed) const {
  PenalisedProblem part = problem_.on(subdesign);
  if (options_.kind == SelectorKind::sis)
    return marginal_correlations(subdesign, unexplained_by_offset(subdesign, problem_));
  if (options_.kind == SelectorKind::loco) return column_statistics(subdesign, part, {kT11})[0];
  if (options_.kind == SelectorKind::boosting)
    return boosting_scores(subdesign, problem_, options_.forced, limit, options_.boosting_steps);
  return bayesian_lasso_scores(subdesign, part, penalised_fit(subdesign, part, limit, seed),
                               options_, seed);
}

Indices Selector::select(Subdesign& subdesign, Index limit, Seed seed) const {
  const Index room = limit + std::ssize(options_.forced);
  const Indices ranked =
      options_.kind == SelectorKind::penalised
          ? largest_coefficients(penalised_fit(subdesign, problem_.on(subdesign), limit, seed),
                                 room)
          : largest(scores(subdesign, limit, seed), room);
  Indices selected = joined(options_.forced, ranked);
  if (std::ssize(selected) > room) selected.resize(room);
  return selected;
}

}  // namespace hdsim
