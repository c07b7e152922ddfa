#pragma once

#include <cstddef>
#include <limits>
#include <vector>

namespace hdsim {

using Index = std::ptrdiff_t;
using Indices = std::vector<Index>;

inline constexpr double kMissing = std::numeric_limits<double>::quiet_NaN();
inline constexpr double kInfinity = std::numeric_limits<double>::infinity();

}  // namespace hdsim
