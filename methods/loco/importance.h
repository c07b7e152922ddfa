#pragma once

#include <optional>

#include "methods/core/result.h"

namespace hdsim {

/// Sets each row's importance, T over the sum of all T, and selects the rows whose importance is
/// above `threshold`: the largest `keep` of them, if that is set. A zero is never selected.
void add_importance(Result& result, std::optional<Index> keep, double threshold);

}  // namespace hdsim
