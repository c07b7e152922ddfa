#include "methods/selection/selector.h"

#include <cmath>

#include "methods/core/wald.h"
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

SparseFit largest_model_within(Subsample& subsample, const PenalisedProblem& problem, Index size) {
  const auto solver = make_path_solver(subsample, problem);
  const double top = solver->lambda_max();
  SparseFit kept = solver->fit();
  if (top == 0) return kept;
  const std::vector<double> grid = deep_grid(top, subsample);
  for (Index step = 0; step < std::ssize(grid); ++step) {
    // A dominant signal leaves room in the model at the end of the usual grid. With a binary
    // response the cause is rather that the classes are separated, and no column would follow.
    const bool full = std::ssize(kept.columns) >= std::min(size, subsample.columns());
    if (step >= kGridSize && (full || family_of(problem.family).has_classes)) break;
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
  problem_.set_weight(options_.forced, 0, design.columns());
  const bool penalises =
      options_.kind == SelectorKind::penalised || options_.kind == SelectorKind::bayesian_lasso;
  if (!penalises || options_.lambda.rule == LambdaRule::path) return;
  options_.retune = options_.retune && options_.lambda.rule != LambdaRule::fixed;
  if (options_.retune) {
    note_ = "lambda is tuned in every resample";
    // Only a binary response can leave a resample that falls back on the fit to all rows.
    if (!family_of(data.family).has_classes) return;
    note_ += " that has three rows of each class; otherwise ";
  }
  Subsample all(design);
  TunedFit tuned = tune_and_fit(all, problem_, options_.lambda, seed.with("tuning"));
  tuned_ = std::move(tuned.fit);
  if (options_.lambda.rule == LambdaRule::fixed) tuned_.lambda = options_.lambda.value;
  note_ += tuned.note;
}

SparseFit Selector::penalised_fit(Subsample& subsample, const PenalisedProblem& part, Index limit,
                                  Seed seed) const {
  if (options_.lambda.rule == LambdaRule::path)
    return largest_model_within(subsample, part, limit + std::ssize(options_.forced));
  const bool foldable = !family_of(part.family).has_classes ||
                        std::min(part.y.sum(), (1 - part.y.array()).sum()) >= 3;
  if (options_.retune && foldable)
    return tune_and_fit(subsample, problem_, options_.lambda, seed).fit;
  return std::isinf(tuned_.lambda) ? tuned_ : fit_at(subsample, part, tuned_.lambda, &tuned_);
}

std::vector<double> Selector::scores(Subsample& subsample, Index limit, Seed seed) const {
  PenalisedProblem part = problem_.on(subsample);
  if (options_.kind == SelectorKind::sis)
    return marginal_correlations(subsample, unexplained_by_offset(subsample, problem_));
  if (options_.kind == SelectorKind::loco) return column_statistics(subsample, part, {kT11})[0];
  if (options_.kind == SelectorKind::boosting)
    return boosting_scores(subsample, problem_, options_.forced, limit, options_.boosting_steps);
  return bayesian_lasso_scores(subsample, part, penalised_fit(subsample, part, limit, seed),
                               options_, seed);
}

Indices Selector::select(Subsample& subsample, Index limit, Seed seed) const {
  const Index room = limit + std::ssize(options_.forced);
  const Indices ranked =
      options_.kind == SelectorKind::penalised
          ? largest_coefficients(penalised_fit(subsample, problem_.on(subsample), limit, seed),
                                 room)
          : largest(scores(subsample, limit, seed), room);
  Indices selected = joined(options_.forced, ranked);
  if (std::ssize(selected) > room) selected.resize(room);
  return selected;
}

}  // namespace hdsim
