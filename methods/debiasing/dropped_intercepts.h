#pragma once

#include "methods/debiasing/debiasing.h"

namespace hdsim {

/// The decorrelated score test with a known fault, kept to explain published sizes. The response's
/// lasso and the nodewise ones each fit an intercept, but the score uses only their slopes. Unless
/// the columns are centred and the intercept is zero, it rejects far too often.
Result score_with_dropped_intercepts(const Dataset& data, const DebiasingOptions& options,
                                     Seed seed);

}  // namespace hdsim
