#pragma once

#include <string>

#include "engine/registry/method_traits.h"

namespace hdsim {

/// How many columns or edges have a p-value.
Index count_tested(const Result& result);

/// One sentence on what passed or was selected. `adjustment` is the value of the method's option
/// of that name, and is empty if it has none.
std::string fit_finding(const Result& result, const MethodTraits& traits,
                        const std::string& adjustment);

}  // namespace hdsim
