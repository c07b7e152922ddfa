#include "methods/solvers/classical.h"

#include <cmath>

#include "methods/core/ordering.h"
#include "methods/core/parallel.h"
#include "methods/core/require.h"
#include "methods/solvers/dispersion.h"
#include "methods/solvers/glm.h"

namespace hdsim {
namespace {

Result finish_with_tests(WaldTable& table, const Dataset& data, const RegressionSample& sample,
                         const Indices& adjusted_for) {
  std::vector<JointEstimate> joint;
  for (const Indices& columns : table.joint_columns())
    joint.push_back(estimate_jointly(sample, columns, adjusted_for).slopes);
  table.add_joint(joint);
  Result result = table.finish();
  flag_overdispersion(data, *sample.design, adjusted_for, result);
  return result;
}

void add_slope(WaldTable& table, const Dataset& data, const ModelEstimate& model, Index k) {
  table.add(column_term(data, model.slopes.columns[k]), model.slopes.estimate[k],
            std::sqrt(model.slopes.covariance(k, k)), model.flags[k], model.slopes.df);
}

}  // namespace

Result classical(const Dataset& data, const InferenceOptions& options) {
  validate(data);
  require(data.x.rows() > data.x.cols() + 1,
          "classical needs more rows than coefficients, but n = {} and p = {}", data.x.rows(),
          data.x.cols());
  WaldTable table(data, options);
  const Design design(data.x);
  const RegressionSample sample(design, data.family, data.y, first_indices(design.rows()));
  const Indices all = first_indices(design.columns());
  const ModelEstimate model = estimate_jointly(sample, all, {});
  if (options.terms.empty() && options.subvector.empty()) {
    table.add(intercept_term(), model.intercept, model.intercept_se,
              std::isnan(model.intercept) ? model.slopes.flags : Flags{}, model.slopes.df);
  }
  for (const Index j : table.single_columns()) add_slope(table, data, model, j);
  return finish_with_tests(table, data, sample, all);
}

Result oracle(const Dataset& data, const Indices& support, const InferenceOptions& options) {
  validate(data);
  validate_columns(data, support, "support");
  require(data.x.rows() > std::ssize(support) + 2,
          "oracle needs more rows than coefficients, but n = {} and the support has {} columns",
          data.x.rows(), support.size());
  WaldTable table(data, options);
  const Design design(data.x);
  const RegressionSample sample(design, data.family, data.y, first_indices(design.rows()));
  const Indices columns = table.single_columns();
  std::vector<ModelEstimate> models(columns.size());
  parallel_for(std::ssize(columns),
               [&](Index k, int) { models[k] = estimate_jointly(sample, {columns[k]}, support); });
  for (const ModelEstimate& model : models) add_slope(table, data, model, 0);
  return finish_with_tests(table, data, sample, support);
}

}  // namespace hdsim
