#include "methods/splitting/ssglm.h"

#include <cmath>

#include "methods/splitting/smoothing.h"
#include "support/base/require.h"

namespace hdsim {

Result ssglm(const Dataset& data, const SsglmOptions& options, Seed seed) {
  validate(data);
  require(options.split > 0 && options.split < 1, "split is {}; it must lie between 0 and 1",
          options.split);
  const auto n = static_cast<double>(data.x.rows());
  const double drawn = std::floor(options.split * n + 1e-9);
  // A tuned or given penalty sets the size itself; its cap only keeps the partial fits solvable.
  const bool sized_by_cap = options.selector.lambda.rule == LambdaRule::path ||
                            options.selector.kind == SelectorKind::sis ||
                            options.selector.kind == SelectorKind::loco;
  const auto limit =
      static_cast<Index>(sized_by_cap ? std::max(1.0, drawn / (3 * std::log(drawn))) : drawn / 2);
  const SmoothingScheme scheme{
      .resamples = options.resamples.value_or(std::max<Index>(500, 2 * data.x.rows())),
      .drawn = static_cast<Index>(drawn),
      .default_limit = [limit](Index) { return limit; },
      .variance = options.variance,
      .average = options.average,
      .jackknife_factor = n * (n - 1) / ((n - drawn) * (n - drawn)),
      .correction_factor = n * drawn / (n - drawn)};
  return smooth(data, scheme, options.selector, options.inference, seed);
}

}  // namespace hdsim
