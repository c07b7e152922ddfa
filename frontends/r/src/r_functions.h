#pragma once

// The method, the generator and the measure that call a user's R function. A study holds the
// function's text as `code`, and a hash of the objects that it uses as `uses`, so a change in
// either is noticed.

#include "bridge.h"

namespace hdsim {

MethodEntry r_method_entry(Bridge& bridge);
GeneratorEntry r_generator_entry(Bridge& bridge);
ScorerEntry r_measure_entry(Bridge& bridge);

}  // namespace hdsim
