#include "methods/regression/through_origin.h"

#include "support/base/ordering.h"
#include "support/base/require.h"

namespace hdsim {
namespace {

// A row and its mirror image are one unit, since in different folds each would give the other away.
Units mirrored_pairs(Index rows) {
  Indices unit_of = first_indices(2 * rows);
  for (Index& unit : unit_of) unit %= rows;
  return {first_indices(2 * rows), unit_of};
}

}  // namespace

// The solvers always fit an intercept. With each row joined by its negative, that intercept is zero
// by symmetry, and the loss is that of the rows alone.
TunedFit lasso_through_origin(const Design& design, const PenalisedProblem& problem,
                              const Lambda& lambda, Seed seed) {
  require(problem.response.family().linear && problem.penalty.kind == PenaltyKind::lasso,
          "a fit with no intercept needs a Gaussian response and the lasso's penalty");
  const Index n = design.rows();
  Matrix x(2 * n, design.columns());
  x.topRows(n) = design.matrix();
  x.bottomRows(n) = -x.topRows(n);
  const Design mirrored(x);
  Subdesign all(mirrored);
  Vector y(2 * n);
  y << problem.response.y(), -problem.response.y();
  PenalisedProblem doubled{.response = Response(y), .penalty_factors = Vector(design.columns())};
  const auto to_own_scale = [&](Index j) {
    return design.scaling(j).scale / mirrored.scaling(j).scale;
  };
  for (Index j = 0; j < design.columns(); ++j)
    doubled.penalty_factors[j] =
        design.constant(j) ? kInfinity : problem.factor(j) * to_own_scale(j);

  double chosen = lambda.value;
  if (lambda.rule != LambdaRule::fixed) {
    const double top = make_path_solver(all, doubled)->lambda_max();
    chosen = top == 0 ? 1
                      : cross_validate(mirrored, doubled,
                                       make_folds(mirrored_pairs(n), {}, lambda.folds, seed),
                                       default_grid(top, Subdesign(design)))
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
