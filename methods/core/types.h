#pragma once

#include <cstddef>
#include <limits>
#include <vector>

namespace hdsim {

using Index = std::ptrdiff_t;
using Indices = std::vector<Index>;

inline constexpr double kMissing = std::numeric_limits<double>::quiet_NaN();
inline constexpr double kInfinity = std::numeric_limits<double>::infinity();

/// The model that a method fits. Each has its canonical link.
enum class Family { gaussian, binomial, poisson };

/// How p-values are adjusted for the number of terms.
enum class Adjustment { holm, bonferroni, benjamini_hochberg };

}  // namespace hdsim
