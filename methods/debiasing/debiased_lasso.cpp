#include <cmath>

#include "methods/core/distributions.h"
#include "methods/core/family.h"
#include "methods/core/kernels.h"
#include "methods/core/ordering.h"
#include "methods/core/require.h"
#include "methods/core/wald.h"
#include "methods/debiasing/debiasing.h"
#include "methods/debiasing/nodewise.h"
#include "methods/solvers/cross_validation.h"
#include "methods/solvers/glm.h"
#include "methods/solvers/working_model.h"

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

// A selected column that separates the response by itself has no finite coefficient.
Flags separation_flags(const Dataset& data, const Design& design, const SparseFit& lasso,
                       Index column) {
  if (data.family == Family::gaussian || !contains(lasso.columns, column)) return {};
  const RegressionSample sample(design, data.family, data.y, first_indices(design.rows()));
  return fit_glm(sample, sample.model_matrix({column})).flags[1];
}

// The information is taken where the score is: at the lasso's fit its weights may have collapsed.
double score_statistic(const Dataset& data, const WorkingModel& model, Index column,
                       const Vector& decorrelated, const Vector& null_predictor) {
  const Vector direction = pad(model.unweighted(decorrelated));
  Vector residual(direction.size());
  Vector variance(direction.size());
  evaluate_family(data.family, pad(data.y), pad(null_predictor), pad(Vector::Ones(data.y.size())),
                  residual, variance);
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
  SparseFit expansion_point;
  if (data.family != Family::gaussian) {
    const Lambda rule{.rule = LambdaRule::minimum, .folds = options.lambda.folds};
    expansion_point = tune_and_fit(original_rows, {.family = data.family, .y = data.y}, rule,
                                   seed.with("working"))
                          .fit;
  }
  const WorkingModel model(original_rows, data.family, data.y, expansion_point);
  const Design design(model.x);
  Subsample all(design);
  const TunedFit lasso = tune_and_fit(all, {.y = model.y}, options.lambda, seed.with("lasso"));
  const Vector beta = dense_coefficients(lasso.fit, design);
  const Vector residual = model.y - predict(lasso.fit, all, all.row_numbers());
  const double sigma =
      data.family == Family::gaussian ? noise_sd(design, model.y, residual, lasso.fit) : 1;

  const Indices singles = table.single_columns();
  Indices nodes = singles;
  for (const Indices& set : table.joint_columns()) nodes = joined(nodes, set);
  NodewiseFit nodewise = fit_nodewise(design, nodes, options, seed);
  // Each residual is rescaled to the weights that give its estimate on the original scale.
  Vector estimates(std::ssize(nodes));
  std::vector<Flags> flags(nodes.size());
  for (Index k = 0; k < std::ssize(nodes); ++k) {
    const Index j = nodes[k];
    auto weights = nodewise.residuals.col(k);
    flags[k] = projection_flags(design, j, weights);
    flags[k].add(separation_flags(data, original, expansion_point, j));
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
  const TunedFit lasso =
      tune_and_fit(all, {.family = data.family, .y = data.y}, options.lambda, seed.with("lasso"));
  const WorkingModel model(all, data.family, data.y, lasso.fit);
  const Design design(model.x);
  const NodewiseFit nodewise = fit_nodewise(design, nodes, options, seed);
  const Vector beta = dense_coefficients(lasso.fit, original);
  const double sigma = data.family == Family::gaussian
                           ? noise_sd(original, data.y, data.y - model.predictor, lasso.fit)
                           : 1;

  Result result;
  result.declare(Field::statistic);
  result.declare(Field::p_value);
  for (Index k = 0; k < std::ssize(nodes); ++k) {
    const Index j = nodes[k];
    const Index row = result.add(column_term(data, j));
    const auto decorrelated = nodewise.residuals.col(k);
    result.flag(row, projection_flags(design, j, decorrelated));
    result.flag(row, separation_flags(data, original, lasso.fit, j));
    if (sigma == 0) result.flag(row, Flag::zero_variance);
    if (result.terms()[row].flags.any()) continue;
    const Vector null_predictor =
        model.predictor.array() - beta[j] * (data.x.col(j).array() - original.scaling(j).mean);
    const double statistic = score_statistic(data, model, j, decorrelated, null_predictor) / sigma;
    result.set(row, Field::statistic, statistic);
    result.set(row, Field::p_value, two_sided_p_value(statistic));
  }
  adjust_columns(result, options.inference.adjustment);
  result.note(lasso.note);
  result.note(fmt::format("nodewise lambda = {:.6g}", nodewise.lambda));
  return result;
}

}  // namespace hdsim
