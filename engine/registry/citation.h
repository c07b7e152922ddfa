#pragma once

#include <string>

#include "engine/registry/method_entry.h"

namespace hdsim {

/// The method's source, then those of the other methods that its [[method]] table turns on.
std::string citation_of(const MethodEntry& entry, const Value& table);

}  // namespace hdsim
