#pragma once

#include "support/base/numbers.h"

namespace hdsim {

/// The model that a method fits. Each has its canonical link.
enum class Family { gaussian, binomial, poisson };

/// How p-values are adjusted for the number of terms.
enum class Adjustment { holm, bonferroni, benjamini_hochberg };

}  // namespace hdsim
