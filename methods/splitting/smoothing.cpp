#include "methods/splitting/smoothing.h"

#include <cmath>

#include "methods/data/clusters.h"
#include "methods/splitting/smoothed_estimates.h"
#include "methods/splitting/split_table.h"
#include "support/base/ordering.h"
#include "support/base/require.h"

namespace hdsim {

Result smooth(const Dataset& data, const SmoothingScheme& scheme, const SelectorOptions& options,
              const InferenceOptions& inference, Seed seed) {
  require(scheme.resamples >= 2, "resamples is {}; it must be at least 2", scheme.resamples);
  validate_split(data, scheme.drawn);
  require_enough_clusters(data, inference);
  WaldTable table(data, inference);
  const Design design(data);
  const Response response = scheme.intercept ? Response(data) : Response(data).without_intercept();
  const Selector selector(data, design, options, seed);
  const Indices asked = table.single_columns();
  const Indices reference =
      scheme.calibrated ? reference_columns(design.columns(), seed) : Indices();
  const EstimateLayout layout{joined(asked, reference), table.joint_columns()};
  const ResampleSums sums = run_resamples(design, response, Units(data), selector,
                                          options.max_selected, scheme, layout, seed);

  const SmoothedEstimates estimates(design, response, scheme, layout, sums, reference,
                                    cluster_df(data));
  const auto add = [&](Term term, Index k) {
    const JointEstimate own = estimates.single(k);
    table.add(std::move(term), own.estimate[0], std::sqrt(own.covariance(0, 0)), own.flags, own.df);
  };
  if (response.has_intercept() && inference.terms.empty() && inference.subvector.empty())
    add(intercept_term(), EstimateLayout::kIntercept);
  for (Index k = 0; k < std::ssize(asked); ++k)
    add(column_term(data, asked[k]), EstimateLayout::kFirstSingle + k);
  table.add_joint(estimates.joint_sets());

  const auto resamples = static_cast<double>(scheme.resamples);
  Result result = finish_split_table(table, data, inference, sums.selections / resamples);
  selector.tell(result);
  tell_of_clusters(data, result);
  if (const std::optional<Note> note = estimates.monte_carlo_note()) result.note(*note);
  result.note(fmt::format("{} resamples, selecting {:.1f} columns on average", scheme.resamples,
                          sums.selections.sum() / resamples));
  return result;
}

}  // namespace hdsim
