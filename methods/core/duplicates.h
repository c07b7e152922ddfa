#pragma once

#include "methods/core/dataset.h"
#include "methods/core/result.h"

namespace hdsim {

/// Flags the columns that have an identical twin, and names them in a note. No method can tell
/// which of the two has the effect.
void flag_duplicate_columns(const Dataset& data, Result& result);

}  // namespace hdsim
