#include <cmath>

#include <fmt/format.h>

#include "methods/core/design_cache.h"
#include "methods/core/distributions.h"
#include "methods/core/rare_columns.h"
#include "methods/core/wald.h"
#include "methods/debiasing/debiasing.h"
#include "methods/debiasing/nodewise.h"
#include "methods/families/family.h"
#include "methods/kernels/kernels.h"
#include "methods/solvers/cross_validation.h"
#include "methods/solvers/dispersion.h"
#include "methods/solvers/glm.h"
#include "methods/solvers/working_model.h"
#include "support/base/ordering.h"
#include "support/base/require.h"

namespace hdsim {
namespace {

// Zero, which is flagged, if the lasso's columns can fit the response exactly.
double noise_sd(const Design& design, const Vector& y, const Vector& residual,
                const SparseFit& fit) {
  const auto df = static_cast<double>(residual.size() - std::ssize(fit.columns) - 1);
  return leaves_noise(design, y, fit.columns) ? residual.norm() / std::sqrt(df) : 0;
}

Vector dense_coefficients(const SparseFit& fit, const Design& design) {
  Vector coefficients = Vector::Zero(design.columns());
  for (std::size_t k = 0; k < fit.columns.size(); ++k)
    coefficients[fit.columns[k]] = fit.values[k] / design.scaling(fit.columns[k]).scale;
  return coefficients;
}

Flags projection_flags(const Design& design, Index column, const Vector& nodewise_residual) {
  Flags flags;
  if (design.constant(column)) {
    flags.add(Flag::constant);
  } else if (nodewise_residual.norm() <= 1e-7 * design.x().col(column).norm()) {
    flags.add(Flag::collinear);
  }
  return flags;
}

// One step from the lasso is far from the likelihood's maximum for a rare column, and a selected
// column that separates the response by itself has no finite coefficient.
Flags likelihood_flags(const Dataset& data, const Design& design, const SparseFit& lasso,
                       Index column) {
  Flags flags;
  if (family_of(data.family).linear) return flags;
  if (rests_on_few_rows(data, column)) flags.add(Flag::few_rows);
  if (!contains(lasso.columns, column)) return flags;
  const RegressionSample sample(design, data);
  flags.add(fit_glm(sample, sample.model_matrix({column})).flags[1]);
  return flags;
}

Lambda resolved(Lambda lambda, LambdaRule usual) {
  if (lambda.rule == LambdaRule::usual) lambda.rule = usual;
  return lambda;
}

// The lasso in the response's own family. One huge held-out count can drive cross-validation to a
// penalty far above the noise. For counts that noise is known, so the penalty is at most its level.
TunedFit family_lasso(Subsample& all, const Dataset& data, const Lambda& lambda, Seed seed) {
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

struct NodewiseFit {
  Matrix residuals{};
  double lambda = 0;
};

// A few large counts hold most of the weight, and held-out ones cannot be predicted. So for counts
// the tuned penalty leaves the lasso's bias in place, and coverage falls to 0.4 to 0.8. With twice
// as many rows as columns no penalty is needed. Otherwise the lasso's largest columns, where its
// bias lies, are removed exactly, and the rest are penalised less.
NodewiseFit fit_nodewise_for_counts(const Dataset& data, const Design& design, const Indices& nodes,
                                    const SparseFit& lasso, const DebiasingOptions& options,
                                    Seed seed) {
  // Both come from trials on 100 x 200 designs. A share of 0.25 left coverage near 0.85.
  constexpr double kShareForCounts = 0.1;
  constexpr Index kRowsPerColumn = 5;
  if (design.rows() >= 2 * design.columns()) return {nodewise_residuals(design, nodes, 0, {}), 0};
  const double lambda = kShareForCounts * nodewise_penalty(design, options, seed);
  const Indices unpenalised =
      joined(data.forced, largest_coefficients(lasso, design.rows() / kRowsPerColumn));
  return {nodewise_residuals(design, nodes, lambda, unpenalised), lambda};
}

NodewiseFit fit_nodewise(const Dataset& data, const Design& design, const Indices& nodes,
                         const SparseFit& lasso, const DebiasingOptions& options, Seed seed) {
  if (family_of(data.family).counts && !options.nodewise_lambda)
    return fit_nodewise_for_counts(data, design, nodes, lasso, options, seed);
  // A GLM's columns are weighted by its fit, so they change with the response.
  const bool shared = options.share_nodewise && family_of(data.family).linear;
  const std::string key =
      shared ? fmt::format("nodewise {} {} {} {}", options.nodewise_lambda.value_or(-1),
                           options.tuning_columns.value_or(0), options.lambda.folds,
                           fmt::join(nodes, " "))
             : "";
  return *cached<NodewiseFit>(shared ? data.design_cache.get() : nullptr, key, [&] {
    const double lambda = nodewise_penalty(design, options, shared ? Seed() : seed);
    return NodewiseFit{nodewise_residuals(design, nodes, lambda, data.forced), lambda};
  });
}

// The information is taken where the score is: at the lasso's fit its weights may have collapsed.
double score_statistic(const Dataset& data, const WorkingModel& model, Index column,
                       const Vector& decorrelated, const Vector& null_predictor) {
  const Vector direction = pad(model.unweighted(decorrelated));
  Vector residual(direction.size());
  Vector variance(direction.size());
  family_of(data.family)
      .evaluate(pad(data.y), pad(null_predictor), pad(Vector::Ones(data.y.size())), residual,
                variance);
  const double information = decorrelated.dot(model.x.col(column)) *
                             variance.dot(direction.cwiseAbs2()) / decorrelated.squaredNorm();
  return direction.dot(residual) / std::sqrt(information);
}

}  // namespace

Result debiased_lasso(const Dataset& data, const DebiasingOptions& options, Seed seed) {
  validate(data);
  WaldTable table(data, options.inference);
  const Design original(data.x);
  Subsample original_rows(original);
  const bool counts = family_of(data.family).counts;
  TunedFit first;
  if (!family_of(data.family).linear) {
    const Lambda rule = counts ? options.lambda
                               : Lambda{.rule = LambdaRule::minimum, .folds = options.lambda.folds};
    first = family_lasso(original_rows, data, rule, seed.with("working"));
  }
  const SparseFit& expansion_point = first.fit;
  const WorkingModel model(original_rows, data.family, data.y, expansion_point, data.offset);
  const Design design(model.x);
  Subsample all(design);
  TunedFit lasso = first;
  if (counts) {
    // A second lasso would be tuned on rows of wildly unequal weight, so the first one is kept. The
    // working model's columns are its standardised ones, weighted.
    lasso.fit.intercept = 0;
    for (std::size_t k = 0; k < lasso.fit.columns.size(); ++k)
      lasso.fit.values[k] *= design.scaling(lasso.fit.columns[k]).scale;
  } else {
    PenalisedProblem linearised{.y = model.y};
    linearised.set_weight(data.forced, 0, design.columns());
    lasso = tune_and_fit(all, linearised, resolved(options.lambda, LambdaRule::one_se),
                         seed.with("lasso"));
  }
  const Vector beta = dense_coefficients(lasso.fit, design);
  const Vector residual = model.y - predict(lasso.fit, all, all.row_numbers());
  const double sigma =
      family_of(data.family).linear ? noise_sd(design, model.y, residual, lasso.fit) : 1;

  const Indices singles = table.single_columns();
  Indices nodes = singles;
  for (const Indices& set : table.joint_columns()) nodes = joined(nodes, set);
  NodewiseFit nodewise = fit_nodewise(data, design, nodes, expansion_point, options, seed);
  // Each residual is rescaled to the weights that give its estimate on the original scale.
  Vector estimates(std::ssize(nodes));
  std::vector<Flags> flags(nodes.size());
  for (Index k = 0; k < std::ssize(nodes); ++k) {
    const Index j = nodes[k];
    auto weights = nodewise.residuals.col(k);
    flags[k] = projection_flags(design, j, weights);
    flags[k].add(likelihood_flags(data, original, expansion_point, j));
    weights *=
        flags[k].any() ? kMissing : 1 / (weights.dot(model.x.col(j)) * original.scaling(j).scale);
    estimates[k] = beta[j] / original.scaling(j).scale + weights.dot(residual);
    if (k < std::ssize(singles))
      table.add(column_term(data, j), estimates[k], sigma * weights.norm(), flags[k]);
  }
  std::vector<JointEstimate> joint;
  for (const Indices& set : table.joint_columns()) {
    Indices places;
    for (const Index j : set) places.push_back(position_of(nodes, j));
    const Matrix weights = sigma * nodewise.residuals(Eigen::all, places);
    joint.push_back({.columns = set,
                     .estimate = estimates(places),
                     .covariance = cross_product(weights, weights)});
    for (const Index place : places) joint.back().flags.add(flags[place]);
  }
  table.add_joint(joint);
  Result result = table.finish();
  flag_overdispersion(data, original, expansion_point.columns, result);
  result.note(lasso.note);
  result.note(fmt::format("nodewise lambda = {:.6g}", nodewise.lambda));
  return result;
}

Result decorrelated_score(const Dataset& data, const DebiasingOptions& options, Seed seed) {
  validate(data);
  require(options.inference.hypotheses.empty() && options.inference.subvector.empty(),
          "decorrelated-score tests one column at a time");
  const Indices nodes = WaldTable(data, options.inference).single_columns();
  const Design original(data.x);
  Subsample all(original);
  const TunedFit lasso = family_lasso(all, data, options.lambda, seed.with("lasso"));
  const WorkingModel model(all, data.family, data.y, lasso.fit, data.offset);
  const Design design(model.x);
  const NodewiseFit nodewise = fit_nodewise(data, design, nodes, lasso.fit, options, seed);
  const Vector beta = dense_coefficients(lasso.fit, original);
  const double sigma =
      family_of(data.family).linear
          ? noise_sd(original, response_less_offset(data), data.y - model.predictor, lasso.fit)
          : 1;

  Result result;
  result.declare(Field::statistic);
  result.declare(Field::p_value);
  for (Index k = 0; k < std::ssize(nodes); ++k) {
    const Index j = nodes[k];
    const Index row = result.add(column_term(data, j));
    const auto decorrelated = nodewise.residuals.col(k);
    result.flag(row, projection_flags(design, j, decorrelated));
    result.flag(row, likelihood_flags(data, original, lasso.fit, j));
    if (sigma == 0) result.flag(row, Flag::zero_variance);
    if (result.terms()[row].flags.any()) continue;
    const Vector null_predictor =
        model.predictor.array() - beta[j] * (data.x.col(j).array() - original.scaling(j).mean);
    const double statistic = score_statistic(data, model, j, decorrelated, null_predictor) / sigma;
    if (std::isnan(statistic)) result.flag(row, Flag::zero_variance);
    result.set(row, Field::statistic, statistic);
    result.set(row, Field::p_value, two_sided_p_value(statistic));
  }
  adjust_columns(result, options.inference.adjustment);
  flag_overdispersion(data, original, lasso.fit.columns, result);
  result.note(lasso.note);
  result.note(fmt::format("nodewise lambda = {:.6g}", nodewise.lambda));
  return result;
}

}  // namespace hdsim
