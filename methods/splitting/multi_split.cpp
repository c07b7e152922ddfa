#include "methods/splitting/multi_split.h"

#include <algorithm>
#include <cmath>

#include "methods/core/distributions.h"
#include "methods/core/rare_columns.h"
#include "methods/data/resampling.h"
#include "methods/families/family.h"
#include "methods/selection/selector.h"
#include "methods/solvers/cross_validation.h"
#include "methods/solvers/dispersion.h"
#include "methods/solvers/glm.h"
#include "support/base/parallel.h"
#include "support/base/require.h"

namespace hdsim {

double aggregate_split_p_values(std::vector<double> p_values, Index splits) {
  constexpr double kLeastQuantile = 0.05;
  std::sort(p_values.begin(), p_values.end());
  double least = 1;
  for (std::size_t k = 0; k < p_values.size(); ++k) {
    const double share = static_cast<double>(k + 1) / static_cast<double>(splits);
    if (share >= kLeastQuantile) least = std::min(least, p_values[k] / share);
  }
  return std::min(1.0, (1 - std::log(kLeastQuantile)) * least);
}

Result multi_split(const Dataset& data, const MultiSplitOptions& options, Seed seed) {
  validate(data);
  require(options.resamples >= 1, "resamples is {}; it must be at least 1", options.resamples);
  const Index n = data.rows();
  validate_split(data, n / 2);
  const Design design(data);
  const Selector selector(data, design, options.selector, seed);
  std::vector<Subdesign> subdesigns = worker_subdesigns(design);
  std::vector<ModelEstimate> models(options.resamples);
  const Response response(data);
  // Only the events tell of a Cox model's coefficients.
  const Index telling = data.family == Family::cox ? static_cast<Index>(data.events.sum()) : n;
  parallel_for("splits", options.resamples, [&](Index b, int worker) {
    const Seed own = seed.with("resample").with(b);
    const Split split = draw_split(Units(data), n / 2, false, own);
    subdesigns[worker].move_to(split.selection_rows);
    const Indices selected = selector.select(
        subdesigns[worker], options.selector.max_selected.value_or(telling / 4), own);
    models[b] = estimate_jointly({design, response, split.estimation_rows}, selected, {});
    models[b].slopes.covariance = models[b].slopes.covariance.diagonal().eval();
  });

  Result result;
  for (Index j = 0; j < design.columns(); ++j) result.add(column_term(data, j));
  std::vector<std::vector<double>> p_values(design.columns());
  std::vector<bool> tested(design.columns());
  for (const ModelEstimate& model : models) {
    const JointEstimate& slopes = model.slopes;
    const std::vector<Flags>& flags = model.flags;
    for (Index k = 0; k < slopes.estimate.size(); ++k) {
      const double se = std::sqrt(slopes.covariance(k, 0));
      const double p = se > 0 ? two_sided_p_value(slopes.estimate[k] / se, slopes.df) : 1;
      p_values[slopes.columns[k]].push_back(
          std::min(1.0, p * static_cast<double>(slopes.estimate.size())));
      if (se > 0) tested[slopes.columns[k]] = true;
      result.flag(slopes.columns[k], flags[k]);
      if (!(se > 0) && !flags[k].any()) result.flag(slopes.columns[k], Flag::zero_variance);
    }
  }
  for (Index j = 0; j < design.columns(); ++j) {
    const bool untestable = design.constant(j) || (!p_values[j].empty() && !tested[j]);
    const double p =
        untestable ? kMissing : aggregate_split_p_values(p_values[j], options.resamples);
    if (design.constant(j)) result.flag(j, Flag::constant);
    result.set(j, Field::p_value, p);
    result.set(j, Field::p_adjusted, p);
    result.set(j, Field::selection_frequency,
               static_cast<double>(p_values[j].size()) / static_cast<double>(options.resamples));
  }
  withhold_rare_tests(data, {}, ErrorSource::all_rows, result);
  selector.tell(result);
  if (family_of(data.family).counts) {
    Subdesign all(design);
    const SparseFit lasso = tune_and_fit(all, PenalisedProblem::of(data),
                                         {.rule = LambdaRule::minimum}, seed.with("dispersion"))
                                .fit;
    flag_overdispersion(data, design, lasso.columns, result);
  }
  return result;
}

}  // namespace hdsim
