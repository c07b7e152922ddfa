#pragma once

#include "engine/measures/summary.h"

namespace hdsim {

/// What tables and figures show: the methods and cells that the [report] table asks for, in its
/// order, without those that have not run. It has no cells if nothing has.
Summary shown_summary(const Summary& whole);

}  // namespace hdsim
