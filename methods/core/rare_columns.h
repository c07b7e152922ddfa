#pragma once

#include "methods/core/dataset.h"
#include "methods/core/result.h"

namespace hdsim {

/// Whether a column differs from its usual value in so few rows that no large-sample test of it
/// holds: under five, or so few that they are expected to hold under 2.5 events.
bool rests_on_few_rows(const Dataset& data, Index column);

/// Flags those columns in any method's result, and leaves its numbers as they are.
void flag_rare_columns(const Dataset& data, Result& result);

}  // namespace hdsim
