#include "methods/regression/classical.h"

#include <cmath>

#include "methods/solvers/dispersion.h"
#include "methods/solvers/glm.h"
#include "support/base/ordering.h"
#include "support/base/parallel.h"
#include "support/base/require.h"

namespace hdsim {
namespace {

Result finish_with_tests(WaldTable& table, const Dataset& data, const Regression& regression,
                         const Indices& adjusted_for) {
  std::vector<JointEstimate> joint;
  for (const Indices& columns : table.joint_columns())
    joint.push_back(estimate_jointly(regression, columns, adjusted_for).slopes);
  table.add_joint(joint);
  Result result = table.finish();
  flag_overdispersion(data, *regression.design, adjusted_for, result);
  return result;
}

void add_slope(WaldTable& table, const Dataset& data, const ModelEstimate& model, Index k) {
  table.add(column_term(data, model.slopes.columns[k]), model.slopes.estimate[k],
            std::sqrt(model.slopes.covariance(k, k)), model.flags[k], model.slopes.df);
}

}  // namespace

Result classical(const Dataset& data, const InferenceOptions& options) {
  validate(data);
  require(data.rows() > data.column_count() + 1,
          "classical needs more rows than coefficients, but n = {} and p = {}", data.rows(),
          data.column_count());
  WaldTable table(data, options);
  const Design design(data);
  const Regression regression(design, data);
  const Indices all = first_indices(design.columns());
  const ModelEstimate model = estimate_jointly(regression, all, {});
  if (options.terms.empty() && options.subvector.empty()) {
    table.add(intercept_term(), model.intercept, model.intercept_se,
              std::isnan(model.intercept) ? model.slopes.flags : Flags{}, model.slopes.df);
  }
  for (const Index j : table.single_columns()) add_slope(table, data, model, j);
  return finish_with_tests(table, data, regression, all);
}

Result oracle(const Dataset& data, const Indices& support, const InferenceOptions& options) {
  validate(data);
  const Indices adjusted_for = joined(support, data.forced);
  validate_columns(data, support, "support");
  require(data.rows() > std::ssize(adjusted_for) + 2,
          "oracle needs more rows than coefficients, but n = {} and the support has {} columns",
          data.rows(), adjusted_for.size());
  WaldTable table(data, options);
  const Design design(data);
  const Regression regression(design, data);
  const Indices columns = table.single_columns();
  std::vector<ModelEstimate> models(columns.size());
  parallel_for("columns", std::ssize(columns), [&](Index k, int) {
    models[k] = estimate_jointly(regression, {columns[k]}, adjusted_for);
  });
  for (const ModelEstimate& model : models) add_slope(table, data, model, 0);
  return finish_with_tests(table, data, regression, adjusted_for);
}

}  // namespace hdsim
