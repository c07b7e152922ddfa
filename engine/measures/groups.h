#pragma once

// The groups of terms that every summary has, and how single terms keep clear of their names.

#include <string>

#include "engine/store/outline.h"

namespace hdsim {

inline constexpr const char* kSignals = "signals";
inline constexpr const char* kNoise = "noise";
inline constexpr const char* kAll = "all";

bool is_built_in_group(const std::string& name);

/// What a summary calls a single term. One that has a group's name becomes "noise (column)", say.
std::string summary_name(const Term& term, const CellOutline& cell);

}  // namespace hdsim
