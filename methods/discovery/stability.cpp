#include <cmath>

#include "methods/data/resampling.h"
#include "methods/discovery/thresholds.h"
#include "methods/selection/selector.h"
#include "support/base/parallel.h"
#include "support/base/require.h"

namespace hdsim {

Result stability_selection(const Dataset& data, const StabilityOptions& options, Seed seed) {
  validate(data, kWeightsAndClusters);
  require(options.resamples >= 1, "resamples is {}; it must be at least 1", options.resamples);
  require(options.threshold > 0.5 && options.threshold <= 1,
          "threshold is {}; it must be above 0.5 and at most 1", options.threshold);
  require(options.expected_false > 0, "expected_false is {}; it must be above 0",
          options.expected_false);
  const Units units(data);
  const Index half = units.count() / 2;
  validate_split(data, half);
  const Design design(data);
  const auto candidates = static_cast<double>(
      std::max<Index>(0, std::ssize(design.varying()) - std::ssize(data.forced)));
  const auto size = static_cast<Index>(std::min(
      candidates,
      std::ceil(std::sqrt(options.expected_false * candidates * (2 * options.threshold - 1)))));
  const Selector selector(data, design, {.lambda = {.rule = LambdaRule::path}}, seed);
  std::vector<Subdesign> subdesigns = worker_subdesigns(design);
  std::vector<Indices> selections(options.resamples);
  parallel_for("half-samples", options.resamples, [&](Index b, int worker) {
    const Seed own = seed.with("resample").with(b);
    subdesigns[worker].move_to(draw_split(units, half, false, own).estimation_rows);
    selections[b] = selector.select(subdesigns[worker], size, own);
  });
  Vector counts = Vector::Zero(design.columns());
  for (const Indices& selection : selections) counts(selection).array() += 1;
  Result result =
      selection_table(data, design, Field::selection_frequency,
                      counts / static_cast<double>(options.resamples), options.threshold);
  result.note(fmt::format("each half-sample selects at most {} columns", size));
  return result;
}

}  // namespace hdsim
