#pragma once

#include "support/base/numbers.h"

namespace hdsim {

/// The model that a method fits. Each has its canonical link.
enum class Family { gaussian, binomial, poisson, cox };

/// How a Cox model treats events that share a time.
enum class Ties { efron, breslow };

/// What a row's weight of 3 means: that it stands for three rows of the population, or that its
/// noise has a third of the variance.
enum class WeightKind { sampling, precision };

/// How p-values are adjusted for the number of terms. The last needs the estimates' joint
/// distribution, which only the de-biased lasso and the ridge projection give.
enum class Adjustment { holm, bonferroni, benjamini_hochberg, westfall_young };

}  // namespace hdsim
