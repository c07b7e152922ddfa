#include "methods/splitting/spares.h"

#include <algorithm>

#include "methods/splitting/one_split.h"
#include "methods/splitting/smoothing.h"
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
  const Index n = data.rows();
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
  return estimate_on_one_split(data, Response(data).without_intercept(), data.rows() / 2, selector,
                               inference, seed);
}

}  // namespace hdsim
