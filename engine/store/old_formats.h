#pragma once

// The facts that older stores did not record, recovered from the study keys that they did.

#include "engine/store/outline.h"

namespace hdsim {

/// Sets the facts of each cell, and the traits that each method's options decide.
void infer_facts_from_keys(Outline& outline);

}  // namespace hdsim
