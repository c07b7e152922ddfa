#include "methods/splitting/one_split.h"

#include <cmath>

#include "methods/data/resampling.h"
#include "methods/selection/selector.h"
#include "methods/solvers/dispersion.h"
#include "methods/solvers/glm.h"
#include "methods/solvers/partial_regressions.h"
#include "methods/splitting/split_table.h"
#include "support/base/ordering.h"
#include "support/base/parallel.h"

namespace hdsim {

namespace {

void add_single_columns(const Dataset& data, const Regression& regression, const Indices& selected,
                        WaldTable& table) {
  const Indices columns = table.single_columns();
  // For a linear response with no intercept, one pass gives every standard error.
  if (regression.response.family().linear && !regression.response.has_intercept()) {
    const PartialFits fits =
        partial_regressions(regression, selected, {*regression.design, columns}, true);
    for (Index k = 0; k < fits.estimates.size(); ++k)
      table.add(column_term(data, columns[k]), fits.estimates[k], fits.standard_errors[k],
                fits.flags[k]);
    return;
  }
  std::vector<JointEstimate> singles(columns.size());
  parallel_for("columns", std::ssize(columns), [&](Index k, int) {
    singles[k] = estimate_jointly(regression, {columns[k]}, selected).slopes;
  });
  for (const JointEstimate& single : singles) {
    table.add(column_term(data, single.columns[0]), single.estimate[0],
              std::sqrt(single.covariance(0, 0)), single.flags);
  }
}

}  // namespace

Result estimate_on_one_split(const Dataset& data, const Response& response, Index drawn,
                             const SelectorOptions& selector, const InferenceOptions& inference,
                             Seed seed) {
  validate_split(data, drawn);
  WaldTable table(data, inference);
  const Design design(data);
  const Split split = draw_split(Units(data), drawn, false, seed);
  const Selector chooser(data, design, selector, seed);
  Subdesign subdesign(design, split.selection_rows);
  const Indices selected =
      chooser.select(subdesign, selector.max_selected.value_or(drawn / 2), seed);
  const Regression regression(design, response, split.estimation_rows);
  if (response.has_intercept() && inference.terms.empty() && inference.subvector.empty()) {
    const ModelEstimate model = estimate_jointly(regression, selected, {});
    Flags flags = std::isnan(model.intercept) ? model.slopes.flags : Flags{};
    // With nothing selected, only a constant response leaves the intercept without an estimate.
    if (std::isnan(model.intercept) && !flags.any()) flags.add(Flag::separation);
    table.add(intercept_term(), model.intercept, model.intercept_se, flags);
  }
  add_single_columns(data, regression, selected, table);
  std::vector<JointEstimate> joint;
  for (const Indices& set : table.joint_columns()) {
    joint.push_back(estimate_jointly(regression, set, selected).slopes);
    joint.back().df = kInfinity;
  }
  table.add_joint(joint);
  Vector frequencies = Vector::Zero(design.columns());
  frequencies(selected).setOnes();
  Result result = finish_split_table(table, data, inference, frequencies);
  flag_overdispersion(data, design, selected, result);
  chooser.tell(result);
  return result;
}

}  // namespace hdsim
