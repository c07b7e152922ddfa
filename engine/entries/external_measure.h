#pragma once

#include "engine/registry/scorer.h"

namespace hdsim {

/// Runs a measure as a command. docs/external.md describes the lines that are exchanged.
ScorerEntry external_measure_entry();

}  // namespace hdsim
