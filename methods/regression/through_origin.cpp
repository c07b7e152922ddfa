#include "methods/regression/through_origin.h"

#include "support/base/ordering.h"
#include "support/base/require.h"

namespace hdsim {
namespace {

// A row and its mirror image must share a fold, or each would give the other away.
std::vector<Fold> mirrored_folds(Index rows, Index count, Seed seed) {
  std::vector<Fold> folds = make_folds(first_indices(rows), Family::gaussian, {}, count, seed);
  for (Fold& fold : folds) {
    for (Indices* part : {&fold.training, &fold.held_out}) {
      const Indices own = *part;
      for (const Index i : own) part->push_back(i + rows);
    }
  }
  return folds;
}

}  // namespace

// The solvers always fit an intercept. With each row joined by its negative, that intercept is zero
// by symmetry, and the loss is that of the rows alone.
TunedFit lasso_through_origin(const Design& design, const PenalisedProblem& problem,
                              const Lambda& lambda, Seed seed) {
  require(problem.family == Family::gaussian && problem.penalty.kind == PenaltyKind::lasso,
          "a fit with no intercept needs a Gaussian response and the lasso's penalty");
  const Index n = design.rows();
  Matrix x(2 * n, design.columns());
  x << design.x(), -design.x();
  const Design mirrored(x);
  Subsample all(mirrored);
  const Vector y = problem.offset.size() == 0 ? problem.y : problem.y - problem.offset;
  PenalisedProblem doubled{.y = Vector(2 * n), .penalty_weights = Vector(design.columns())};
  doubled.y << y, -y;
  const auto to_own_scale = [&](Index j) {
    return design.scaling(j).scale / mirrored.scaling(j).scale;
  };
  for (Index j = 0; j < design.columns(); ++j)
    doubled.penalty_weights[j] =
        design.constant(j) ? kInfinity : problem.weight(j) * to_own_scale(j);

  double chosen = lambda.value;
  if (lambda.rule != LambdaRule::fixed) {
    const double top = make_path_solver(all, doubled)->lambda_max();
    chosen = top == 0 ? 1
                      : cross_validate(mirrored, doubled, mirrored_folds(n, lambda.folds, seed),
                                       default_grid(top, Subsample(design)))
                            .choose(lambda.rule);
  }
  SparseFit fit = fit_at(all, doubled, chosen);
  fit.intercept = 0;
  for (std::size_t k = 0; k < fit.columns.size(); ++k) {
    const Scaling& scaling = design.scaling(fit.columns[k]);
    fit.values[k] *= to_own_scale(fit.columns[k]);
    fit.intercept += fit.values[k] * scaling.mean / scaling.scale;
  }
  return {.fit = std::move(fit), .note = fmt::format("lambda = {:.6g}, with no intercept", chosen)};
}

}  // namespace hdsim
