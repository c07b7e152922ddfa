#pragma once

// A Cox model's coefficients are logarithms, and people read their exponentials.

#include <string>

#include "engine/registry/method_traits.h"
#include "methods/core/result.h"

namespace hdsim {

/// Adds the columns hazard_ratio and, if there are intervals, hr_lower and hr_upper.
void add_hazard_ratios(const MethodTraits& traits, Result& result);

bool has_hazard_ratios(const Result& result);

/// What a page calls a column of this result's table.
std::string heading_words(const Result& result, const std::string& name);

}  // namespace hdsim
