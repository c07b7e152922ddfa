#include "methods/splitting/smoothing.h"

#include <cmath>
#include <span>

#include "methods/data/clusters.h"
#include "methods/splitting/smoothed_estimates.h"
#include "methods/splitting/split_table.h"
#include "support/base/execution.h"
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
  const std::vector<Indices> blocks = column_blocks(asked, design.rows(), scheme.entries_of_block);
  const Units units(data);
  std::vector<Indices> selections;
  const auto resample = [&](const EstimateLayout& layout) {
    return run_resamples(design, response, units, selector, options.max_selected, scheme, layout,
                         seed, selections);
  };
  const auto add = [&](Term term, const JointEstimate& own) {
    table.add(std::move(term), own.estimate[0], std::sqrt(own.covariance(0, 0)), own.flags, own.df);
  };
  std::vector<double> noise_shares;
  const auto add_block = [&](const Indices& block, const SmoothedEstimates& from) {
    for (Index k = 0; k < std::ssize(block); ++k)
      add(column_term(data, block[k]), from.single(EstimateLayout::kFirstSingle + k));
    from.add_noise_shares(noise_shares);
  };

  // The first block makes the selections, and holds all that the others do not repeat.
  const EstimateLayout layout{joined(blocks[0], reference), table.joint_columns()};
  const ResampleSums sums = resample(layout);
  const SmoothedEstimates estimates(design, response, scheme, layout, sums, reference,
                                    cluster_df(data));
  if (response.has_intercept() && inference.terms.empty() && inference.subvector.empty())
    add(intercept_term(), estimates.single(EstimateLayout::kIntercept));
  add_block(blocks[0], estimates);
  if (blocks.size() > 1) {
    const Stage stage("blocks of columns", std::ssize(blocks) - 1);
    for (const Indices& block : std::span(blocks).subspan(1)) {
      const EstimateLayout later{block};
      add_block(block, estimates.for_block(later, resample(later)));
      stage.advance();
    }
  }
  table.add_joint(estimates.joint_sets());

  const auto resamples = static_cast<double>(scheme.resamples);
  Result result = finish_split_table(table, data, inference, sums.selections / resamples);
  selector.tell(result);
  tell_of_clusters(data, result);
  if (const std::optional<Note> note = estimates.monte_carlo_note(noise_shares)) result.note(*note);
  result.note(fmt::format("{} resamples, selecting {:.1f} columns on average", scheme.resamples,
                          sums.selections.sum() / resamples));
  return result;
}

}  // namespace hdsim
