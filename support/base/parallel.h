#pragma once

#include <functional>

#include "support/base/execution.h"
#include "support/base/numbers.h"

namespace hdsim {

/// How many workers a parallel_for started here may use: one, inside another.
int worker_count();

/// Calls body(item, worker) for each item below `count`, where worker < worker_count(). If calls
/// throw, the exception of the lowest item is rethrown, so errors do not depend on threads.
void parallel_for(Index count, const std::function<void(Index, int)>& body);

/// The same, as a stage whose progress is reported. `stage` says what the items are.
void parallel_for(const char* stage, Index count, const std::function<void(Index, int)>& body);

}  // namespace hdsim
