#include "methods/splitting/one_split.h"

#include <cmath>

#include "methods/core/rare_columns.h"
#include "methods/selection/selector.h"
#include "methods/solvers/dispersion.h"
#include "methods/solvers/glm.h"
#include "methods/splitting/split.h"
#include "support/base/ordering.h"
#include "support/base/parallel.h"

namespace hdsim {

Result estimate_on_one_split(const Dataset& data, Index drawn, const SelectorOptions& selector,
                             const InferenceOptions& inference, Seed seed) {
  validate_split(data, drawn);
  WaldTable table(data, inference);
  const Design design(data.x);
  const Split split = draw_split(design.rows(), drawn, false, seed);
  const Selector chooser(data, design, selector, seed);
  Subsample subsample(design, split.selection_rows);
  const Indices selected =
      chooser.select(subsample, selector.max_selected.value_or(drawn / 2), seed);
  const RegressionSample sample(design, data, split.estimation_rows);
  if (inference.terms.empty() && inference.subvector.empty()) {
    const ModelEstimate model = estimate_jointly(sample, selected, {});
    Flags flags = std::isnan(model.intercept) ? model.slopes.flags : Flags{};
    // With nothing selected, only a constant response leaves the intercept without an estimate.
    if (std::isnan(model.intercept) && !flags.any()) flags.add(Flag::separation);
    table.add(intercept_term(), model.intercept, model.intercept_se, flags);
  }
  const Indices columns = table.single_columns();
  std::vector<JointEstimate> singles(columns.size());
  parallel_for("columns", std::ssize(columns), [&](Index k, int) {
    singles[k] = estimate_jointly(sample, {columns[k]}, selected).slopes;
  });
  for (const JointEstimate& single : singles) {
    table.add(column_term(data, single.columns[0]), single.estimate[0],
              std::sqrt(single.covariance(0, 0)), single.flags);
  }
  std::vector<JointEstimate> joint;
  for (const Indices& set : table.joint_columns()) {
    joint.push_back(estimate_jointly(sample, set, selected).slopes);
    joint.back().df = kInfinity;
  }
  table.add_joint(joint);
  Result result = table.finish_unadjusted();
  withhold_rare_tests(data, inference.hypotheses, ErrorSource::all_rows, result);
  adjust_columns(result, inference.adjustment);
  for (Index row = 0; row < result.size(); ++row) {
    const Term& term = result.terms()[row];
    if (term.kind == TermKind::column)
      result.set(row, Field::selection_frequency, contains(selected, term.first) ? 1 : 0);
    if (term.kind == TermKind::intercept) result.set(row, Field::selection_frequency, 1);
  }
  flag_overdispersion(data, design, selected, result);
  if (!chooser.note().empty()) result.note(chooser.note());
  return result;
}

}  // namespace hdsim
