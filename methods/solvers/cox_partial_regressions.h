#pragma once

#include "methods/solvers/glm.h"
#include "methods/solvers/partial_regressions.h"
#include "support/base/numbers.h"

namespace hdsim {

/// The partial regressions of `columns` on survival times. Each starts with one Newton step from
/// the selected model, and goes on only if that step is long. With deviances, all are exact.
PartialFits cox_partial_regressions(const Regression& regression, const Indices& selected,
                                    const Indices& columns, bool with_deviances);

}  // namespace hdsim
