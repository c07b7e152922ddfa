#include "methods/loco/null_model.h"

#include "methods/core/random.h"
#include "methods/families/family.h"
#include "methods/regression/adaptive_stages.h"
#include "methods/solvers/glm.h"
#include "support/base/ordering.h"
#include "support/base/require.h"

namespace hdsim {
namespace {

SparseFit unpenalised_fit(const Design& design, const Dataset& data) {
  const RegressionSample sample(design, data);
  const Indices columns = design.varying();
  const GlmFit fit = fit_glm(sample, sample.model_matrix(columns));
  if (fit.failed || !fit.coefficients.allFinite()) {
    throw FitError(
        "the unpenalised first fit does not exist, because columns are collinear or separate the "
        "response; use initial = adaptive");
  }
  return {.lambda = 0,
          .intercept = fit.coefficients[0],
          .columns = columns,
          .values = {fit.coefficients.begin() + 1, fit.coefficients.end()}};
}

SparseFit initial_fit(Subsample& all, const Dataset& data, const LocoTestOptions& options,
                      Seed seed) {
  if (options.initial == InitialFit::least_squares) return unpenalised_fit(all.design(), data);
  if (options.initial == InitialFit::adaptive_through_origin)
    return fit_adaptive_through_origin(all.design(), data, seed);
  const AdaptiveLassoOptions adaptive{.mixing = options.initial_mixing,
                                      .fold_weights = options.fold_weights};
  const FirstStage first = fit_first_stage(all, data, adaptive, seed, PastGrid::if_far_better);
  if (first.tuned.fit.columns.empty()) return first.tuned.fit;
  return tune_and_fit(all, first.problem, adaptive.lambda, seed.with("second stage"),
                      first.reweight, PastGrid::if_far_better)
      .fit;
}

}  // namespace

void validate_initial_fit(const Dataset& data, const LocoTestOptions& options) {
  require(options.initial == InitialFit::adaptive || options.initial_mixing == 1,
          "initial_mixing is only for initial = adaptive");
  require(options.initial != InitialFit::least_squares || data.x.rows() > data.x.cols() + 1,
          "a least-squares first fit needs more rows than coefficients, but n = {} and p = {}",
          data.x.rows(), data.x.cols());
  require(options.initial != InitialFit::adaptive_through_origin || family_of(data.family).linear,
          "a first fit with no intercept needs a Gaussian response");
}

NullModel::NullModel(Subsample& all, const Dataset& data, const LocoTestOptions& options, Seed seed)
    : family_(data.family), fit_(initial_fit(all, data, options, seed)) {
  residuals_ = response_less_offset(data) - predict(fit_, all, all.row_numbers());
  residuals_.array() -= residuals_.mean();
}

Vector NullModel::null_predictor(Subsample& all, const Indices& tested,
                                 const Vector& offset) const {
  SparseFit restricted = fit_;
  for (std::size_t k = 0; k < fit_.columns.size(); ++k) {
    if (contains(tested, fit_.columns[k])) restricted.values[k] = 0;
  }
  Vector predictor = predict(restricted, all, all.row_numbers());
  if (offset.size() > 0) predictor += offset;
  return predictor;
}

Vector NullModel::draw(const Vector& predictor, Seed seed) const {
  Random random(seed);
  Vector y = predictor;
  for (double& value : y) {
    value = family_of(family_).linear ? value + residuals_[random.below(y.size())]
                                      : family_of(family_).draw(value, random);
  }
  return y;
}

}  // namespace hdsim
