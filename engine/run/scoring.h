#pragma once

#include <string>
#include <vector>

#include "engine/plan/schedule.h"
#include "support/base/execution.h"

namespace hdsim {

/// Gives each stored fit the scores that it lacks, drawing its data again. A score that failed is
/// always tried again. With `rechecks`, one stored score of each measure and method is made again,
/// and if that differs, so are all of the measure's. Returns warnings.
std::vector<std::string> score_fits(const Plan& plan, const RunFilter& filter, Store& store,
                                    const Execution& execution, bool rechecks);

}  // namespace hdsim
