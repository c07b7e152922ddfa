#pragma once

#include "methods/core/dataset.h"

namespace hdsim {

/// The nonparanormal transform (Liu, Lafferty and Wasserman 2009), without truncation. Each value
/// becomes the normal quantile of its rank over n + 1, and ties share their mean rank. Each column
/// is then scaled to a sample standard deviation of 1, unless it is constant.
Dataset with_normal_scores(const Dataset& given);

}  // namespace hdsim
