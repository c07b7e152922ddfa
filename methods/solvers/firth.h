#pragma once

#include "methods/solvers/glm.h"

namespace hdsim {

/// Rewrites a binary sample so that maximum likelihood on it gives nearly Firth's (1993) estimate
/// for these columns: each row gains half its leverage in successes, and half in failures. The
/// estimates are then finite even where the classes are separated, and have little bias. A
/// `share` below 1 adds only that part, and shrinks less.
void add_firth_observations(Regression& regression, const Indices& columns, double share = 1);

}  // namespace hdsim
