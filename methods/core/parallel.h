#pragma once

#include <functional>

#include "methods/core/types.h"

namespace hdsim {

/// How many workers a parallel_for started here may use: one, inside another.
int worker_count();

/// Calls body(item, worker) for each item below `count`, where worker < worker_count(). If calls
/// throw, the exception of the lowest item is rethrown, so errors do not depend on threads.
void parallel_for(Index count, const std::function<void(Index, int)>& body);

}  // namespace hdsim
