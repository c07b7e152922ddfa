#pragma once

#include "methods/core/hypothesis.h"
#include "methods/core/result.h"
#include "methods/core/seed.h"
#include "methods/data/response.h"
#include "methods/selection/selector_options.h"

namespace hdsim {

/// Selects on all but `drawn` random rows. On those, each column's estimate and standard error are
/// those of maximum likelihood beside the selection, and an intercept if the response has one.
Result estimate_on_one_split(const Dataset& data, const Response& response, Index drawn,
                             const SelectorOptions& selector, const InferenceOptions& inference,
                             Seed seed);

}  // namespace hdsim
