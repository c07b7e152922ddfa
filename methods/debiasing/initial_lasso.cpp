#include "methods/debiasing/initial_lasso.h"

#include <cmath>

#include <fmt/format.h>

#include "methods/families/family.h"
#include "methods/solvers/glm.h"

namespace hdsim {
namespace {

Lambda resolved(Lambda lambda, LambdaRule usual) {
  if (lambda.rule == LambdaRule::usual) lambda.rule = usual;
  return lambda;
}

TunedFit expansion_point(Subdesign& all, const Dataset& data, const Lambda& lambda, Seed seed) {
  if (family_of(data.family).linear) return {};
  const Lambda rule =
      keeps_first_lasso(data) ? lambda : Lambda{.rule = LambdaRule::minimum, .folds = lambda.folds};
  return family_lasso(all, data, rule, seed.with("working"));
}

}  // namespace

// A second lasso of counts would be tuned on rows of wildly unequal weight, and the rows of a Cox
// model's working model are not observations at all.
bool keeps_first_lasso(const Dataset& data) {
  return family_of(data.family).counts || family_of(data.family).survival;
}

double noise_sd(const Design& design, const Response& response, const Vector& residual,
                const SparseFit& fit) {
  const auto df = static_cast<double>(residual.size() - std::ssize(fit.columns) - 1);
  return leaves_noise(design, response, fit.columns) ? residual.norm() / std::sqrt(df) : 0;
}

Vector dense_coefficients(const SparseFit& fit, const Design& design) {
  Vector coefficients = Vector::Zero(design.columns());
  for (std::size_t k = 0; k < fit.columns.size(); ++k)
    coefficients[fit.columns[k]] = fit.values[k] / design.scaling(fit.columns[k]).scale;
  return coefficients;
}

// One huge held-out count can drive cross-validation to a penalty far above the noise. For counts
// that noise is known, so the penalty is at most its level.
TunedFit family_lasso(Subdesign& all, const Dataset& data, const Lambda& lambda, Seed seed) {
  const PenalisedProblem problem = PenalisedProblem::of(data);
  TunedFit tuned = tune_and_fit(all, problem, resolved(lambda, LambdaRule::minimum), seed);
  if (!family_of(data.family).counts || lambda.rule == LambdaRule::fixed) return tuned;
  const auto p = static_cast<double>(all.columns());
  const double level =
      std::sqrt(2 * std::log(p + 1) * data.y.mean() / static_cast<double>(all.rows()));
  if (tuned.fit.lambda <= level) return tuned;
  return {.fit = fit_at(all, problem, level),
          .note = fmt::format("lambda = {:.6g}, the level of the counts' noise", level)};
}

InitialLasso::InitialLasso(const Dataset& data, const Lambda& lambda, Seed seed)
    : original(data),
      original_rows(original),
      expansion(expansion_point(original_rows, data, lambda, seed)),
      model(original_rows, Response(data), expansion.fit),
      design(model.x),
      tuned(expansion) {
  Subdesign all(design);
  if (keeps_first_lasso(data)) {
    // The working model's columns are the standardised ones, weighted.
    tuned.fit.intercept = 0;
    for (std::size_t k = 0; k < tuned.fit.columns.size(); ++k)
      tuned.fit.values[k] *= design.scaling(tuned.fit.columns[k]).scale;
  } else {
    PenalisedProblem linearised{.response = Response(model.y)};
    linearised.response.set_clusters(data.clusters);
    linearised.set_factor(data.forced, 0, design.columns());
    tuned = tune_and_fit(all, linearised, resolved(lambda, LambdaRule::one_se), seed.with("lasso"));
  }
  coefficients = dense_coefficients(tuned.fit, design);
  residual = model.y - predict(tuned.fit, all, all.row_numbers());
  if (family_of(data.family).linear)
    sigma = noise_sd(design, Response(model.y), residual, tuned.fit);
}

}  // namespace hdsim
