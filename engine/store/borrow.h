#pragma once

#include "engine/store/store.h"

namespace hdsim {

/// Copies the fits that `source` has and `target` lacks, for each series of the target's outline
/// that is of the same kind in both and whose label is not in `except`. Returns how many.
Index borrow_fits(const Store& source, Store& target, const std::vector<std::string>& except);

}  // namespace hdsim
