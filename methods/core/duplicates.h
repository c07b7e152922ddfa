#pragma once

#include "methods/core/dataset.h"
#include "methods/core/result.h"

namespace hdsim {

/// The sets of columns that are the same once centred and scaled, perhaps with the sign changed.
std::vector<Indices> identical_columns(const Columns& x);

/// Flags the columns that repeat another, in any units and to within a file's rounding, and names
/// them in a note. With more rows than columns, exact combinations of others are found too. No
/// method can tell which of them has the effect.
void flag_duplicate_columns(const Dataset& data, Result& result);

}  // namespace hdsim
