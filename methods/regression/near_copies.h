#pragma once

#include "methods/core/dataset.h"
#include "methods/core/result.h"

namespace hdsim {

/// Flags each discovery that the data cannot tell from another column, and names both in a note
/// for the finding. That column has a correlation of 0.8 or more with the discovery, which beside
/// it and the other discoveries is not significant at 0.01. No number is changed.
void flag_near_copies(const Dataset& data, Result& result);

}  // namespace hdsim
