#include "methods/regression/classical.h"

#include <algorithm>
#include <cmath>
#include <optional>

#include "methods/data/clusters.h"
#include "methods/solvers/dispersion.h"
#include "methods/solvers/glm.h"
#include "support/base/ordering.h"
#include "support/base/parallel.h"
#include "support/base/require.h"

namespace hdsim {
namespace {

/// Fits regressions to all rows, with the standard errors that the data call for.
class WholeSample {
 public:
  WholeSample(const Dataset& data, const InferenceOptions& options, bool sandwich)
      : data_(&data), design_(data), regression_(design_, data) {
    require_enough_clusters(data, options);
    if (sandwich || needs_robust_errors(data)) robust_ = RobustErrors{Units(data), sandwich};
  }
  WholeSample(const WholeSample&) = delete;
  WholeSample& operator=(const WholeSample&) = delete;
  WholeSample(WholeSample&&) = delete;
  WholeSample& operator=(WholeSample&&) = delete;
  ~WholeSample() = default;

  [[nodiscard]] ModelEstimate estimate(const Indices& reported, const Indices& adjusted_for) const {
    return estimate_jointly(regression_, reported, adjusted_for, robust_ ? &*robust_ : nullptr);
  }

  Result finish_with_tests(WaldTable& table, const Indices& adjusted_for) const {
    std::vector<JointEstimate> joint;
    for (const Indices& columns : table.joint_columns())
      joint.push_back(estimate(columns, adjusted_for).slopes);
    table.add_joint(joint);
    Result result = table.finish();
    if (!robust_) flag_overdispersion(*data_, design_, adjusted_for, result);
    tell_of_clusters(*data_, result);
    return result;
  }

 private:
  const Dataset* data_;
  Design design_;
  Regression regression_;
  std::optional<RobustErrors> robust_;
};

// `model` has every column. The covariance has the intercept and the columns that are rows.
TermCovariance covariance_of_rows(const Result& result, const ModelEstimate& model) {
  TermCovariance covariance;
  Indices columns;
  for (const Term& term : result.terms()) {
    if (term.kind != TermKind::column && term.kind != TermKind::intercept) continue;
    covariance.terms.push_back(term.name);
    columns.push_back(term.first);
  }
  const auto entry = [&](Index a, Index b) {
    if (a >= 0) return model.slopes.covariance(a, b);
    if (std::isnan(model.intercept)) return kMissing;
    return b >= 0 ? model.intercept_covariances[b] : model.intercept_se * model.intercept_se;
  };
  for (const Index a : columns) {
    for (const Index b : columns)
      covariance.values.push_back(entry(std::min(a, b), std::max(a, b)));
  }
  return covariance;
}

void add_slope(WaldTable& table, const Dataset& data, const ModelEstimate& model, Index k) {
  table.add(column_term(data, model.slopes.columns[k]), model.slopes.estimate[k],
            std::sqrt(model.slopes.covariance(k, k)), model.flags[k], model.slopes.df);
}

}  // namespace

Result classical(const Dataset& data, const InferenceOptions& options) {
  return classical(data, options, false);
}

Result classical(const Dataset& data, const InferenceOptions& options, bool sandwich) {
  validate(data, kWeightsAndClusters);
  require(data.rows() > data.column_count() + 1,
          "classical needs more rows than coefficients, but n = {} and p = {}", data.rows(),
          data.column_count());
  WaldTable table(data, options);
  const WholeSample sample(data, options, sandwich);
  const Indices all = first_indices(data.column_count());
  const ModelEstimate model = sample.estimate(all, {});
  if (data.family != Family::cox && options.terms.empty() && options.subvector.empty()) {
    table.add(intercept_term(), model.intercept, model.intercept_se,
              std::isnan(model.intercept) ? model.slopes.flags : Flags{}, model.slopes.df);
  }
  for (const Index j : table.single_columns()) add_slope(table, data, model, j);
  Result result = sample.finish_with_tests(table, all);
  result.set_covariance(covariance_of_rows(result, model));
  return result;
}

Result oracle(const Dataset& data, const Indices& support, const InferenceOptions& options) {
  return oracle(data, support, options, false);
}

Result oracle(const Dataset& data, const Indices& support, const InferenceOptions& options,
              bool sandwich) {
  validate(data, kWeightsAndClusters);
  const Indices adjusted_for = joined(support, data.forced);
  validate_columns(data, support, "support");
  require(data.rows() > std::ssize(adjusted_for) + 2,
          "oracle needs more rows than coefficients, but n = {} and the support has {} columns",
          data.rows(), adjusted_for.size());
  WaldTable table(data, options);
  const WholeSample sample(data, options, sandwich);
  const Indices columns = table.single_columns();
  std::vector<ModelEstimate> models(columns.size());
  parallel_for("columns", std::ssize(columns),
               [&](Index k, int) { models[k] = sample.estimate({columns[k]}, adjusted_for); });
  for (const ModelEstimate& model : models) add_slope(table, data, model, 0);
  return sample.finish_with_tests(table, adjusted_for);
}

}  // namespace hdsim
