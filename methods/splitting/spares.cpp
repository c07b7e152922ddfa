#include "methods/splitting/spares.h"

#include "methods/core/rare_columns.h"
#include "methods/families/family.h"
#include "methods/selection/selector.h"
#include "methods/solvers/partial_regressions.h"
#include "methods/splitting/smoothing.h"
#include "methods/splitting/split.h"
#include "support/base/ordering.h"
#include "support/base/require.h"

namespace hdsim {
namespace {

void validate_gaussian(const Dataset& data) {
  validate(data);
  require(family_of(data.family).linear,
          "SPARES needs a Gaussian response; ssglm serves the other families");
}

// Without a cap the partial regressions can be singular.
Index half_of(Index distinct_rows) { return distinct_rows / 2; }

}  // namespace

Result spares(const Dataset& data, const SparesOptions& options, Seed seed) {
  validate_gaussian(data);
  const Index n = data.x.rows();
  const SmoothingScheme scheme{
      .resamples = options.resamples.value_or(std::max<Index>(500, 10 * n)),
      .drawn = n / 2,
      .with_replacement = true,
      .intercept = false,
      .default_limit = half_of,
      .variance = options.variance,
      .correction_factor = static_cast<double>(n) / 2};
  return smooth(data, scheme, options.selector, options.inference, seed);
}

Result spare(const Dataset& data, const SelectorOptions& selector,
             const InferenceOptions& inference, Seed seed) {
  validate_gaussian(data);
  const Index n = data.x.rows();
  validate_split(data, n / 2);
  WaldTable table(data, inference);
  const Design design(data.x);
  const Split split = draw_split(n, n / 2, false, seed);
  const Selector chooser(data, design, selector, seed);
  Subsample subsample(design, split.selection_rows);
  const Indices selected =
      chooser.select(subsample, selector.max_selected.value_or(half_of(n / 2)), seed);

  const RegressionSample sample(design, data.family,
                                data.y.array() - response_less_offset(data).mean(),
                                split.estimation_rows, {}, false, data.offset);
  const ColumnTiles tiles(design, table.single_columns());
  const PartialFits fits = partial_regressions(sample, selected, tiles, true);
  for (Index k = 0; k < fits.estimates.size(); ++k) {
    table.add(column_term(data, tiles.columns()[k]), fits.estimates[k], fits.standard_errors[k],
              fits.flags[k]);
  }
  std::vector<JointEstimate> joint;
  for (const Indices& columns : table.joint_columns()) {
    joint.push_back(estimate_jointly(sample, columns, selected).slopes);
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
  }
  if (!chooser.note().empty()) result.note(chooser.note());
  return result;
}

}  // namespace hdsim
