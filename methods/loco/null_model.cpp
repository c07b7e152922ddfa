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
  const Regression regression(design, data);
  const Indices columns = design.varying();
  const GlmFit fit = fit_glm(regression, regression.model_matrix(columns));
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

SparseFit initial_fit(Subdesign& all, const Dataset& data, const LocoTestOptions& options,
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
  require(options.initial != InitialFit::least_squares || data.rows() > data.column_count() + 1,
          "a least-squares first fit needs more rows than coefficients, but n = {} and p = {}",
          data.rows(), data.column_count());
  require(options.initial != InitialFit::adaptive_through_origin || family_of(data.family).linear,
          "a first fit with no intercept needs a Gaussian response");
}

NullModel::NullModel(Subdesign& all, const Dataset& data, const LocoTestOptions& options, Seed seed)
    : fit_(initial_fit(all, data, options, seed)) {
  residuals_ = Response(data).y() - predict(fit_, all, all.row_numbers());
  residuals_.array() -= residuals_.mean();
}

Vector NullModel::null_predictor(Subdesign& all, const Indices& tested,
                                 const Response& response) const {
  SparseFit restricted = fit_;
  for (std::size_t k = 0; k < fit_.columns.size(); ++k) {
    if (contains(tested, fit_.columns[k])) restricted.values[k] = 0;
  }
  return response.with_offset(predict(restricted, all, all.row_numbers()));
}

Vector NullModel::draw(const Response& response, const Vector& predictor, Seed seed) const {
  Random random(seed);
  if (!response.family().linear) return response.draw(predictor, random);
  Vector y = predictor;
  for (double& value : y) value += residuals_[random.below(y.size())];
  return y;
}

}  // namespace hdsim
