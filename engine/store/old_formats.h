#pragma once

// The facts that older stores did not record, recovered from the study keys that they did.

#include "engine/store/outline.h"

namespace hdsim {

/// Sets the traits that a method's options decide.
void infer_traits_from_options(Series& series);

}  // namespace hdsim
