#pragma once

// What an audit learns of a user's tied times and dependent rows, so that it can draw the like.

#include "methods/core/dataset.h"

namespace hdsim {

/// The design's `time_grid` that gives about as many distinct times of events as the data have,
/// when there is no signal. It is 0 if they have few ties.
double matching_time_grid(const Dataset& data);

/// Each row's event less its cumulative hazard, by Breslow's estimate within its stratum.
Vector martingale_residuals(const Dataset& data, const Vector& predictor);

/// The design's `noise_share` that makes rows of one cluster about as alike as these residuals are.
double matching_noise_share(const Dataset& data, const Vector& residuals);

}  // namespace hdsim
