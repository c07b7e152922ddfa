#pragma once

#include <array>
#include <string>
#include <vector>

#include "scenarios/generators/generator.h"
#include "support/values/value.h"

namespace hdsim {

inline constexpr auto kDataAspects =
    std::to_array<const char*>({"size", "predictors", "coefficients", "response", "other details"});

/// A [data] table in words: for each of those aspects a clause, which may be empty.
std::vector<std::string> describe_data(Value table, const GeneratorDetails& details);

}  // namespace hdsim
