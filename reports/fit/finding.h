#pragma once

#include <string>

#include "engine/registry/method_traits.h"

namespace hdsim {

/// How many columns or edges have a p-value.
Index count_tested(const Result& result);

/// A few sentences on what passed or was selected, what could not be tested, and what was forced.
std::string fit_finding(const Result& result, const MethodTraits& traits);

}  // namespace hdsim
