#pragma once

// No reading of a user's code finds every change in what it does, so a stored fit is made again.

#include <string>
#include <vector>

#include "engine/plan/resume.h"
#include "support/base/execution.h"

namespace hdsim {

/// How the second outcome differs from the first, beyond rounding. Empty if it does not.
std::string first_difference(const Outcome& before, const Outcome& now);

/// Fits a stored replicate again for each method whose results rest on a user's code, and for as
/// many of its cells as is cheap. Throws InputError if one no longer gives what is stored. Returns
/// a warning wherever that cannot be told. Changes no store.
std::vector<std::string> recheck_own_code(const Plan& plan, const RunFilter& filter,
                                          const Resumption& resumption, const Store& store,
                                          const Execution& execution);

}  // namespace hdsim
