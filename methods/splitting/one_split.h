#pragma once

#include "methods/core/result.h"
#include "methods/core/seed.h"
#include "methods/splitting/splitting_options.h"

namespace hdsim {

/// Selects on all but `drawn` random rows. On those, each column's estimate and standard error are
/// those of maximum likelihood beside the selection and an intercept.
Result estimate_on_one_split(const Dataset& data, Index drawn, const SelectorOptions& selector,
                             const InferenceOptions& inference, Seed seed);

}  // namespace hdsim
