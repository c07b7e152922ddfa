#pragma once

// Numerical regression: has anything moved between two stores?

#include "engine/measures/check_types.h"
#include "engine/store/store.h"

namespace hdsim {

/// Whatever the baseline holds and `current` lacks counts as moved.
CheckReport check_against(const Store& current, const Store& baseline, const CheckOptions& options);

}  // namespace hdsim
