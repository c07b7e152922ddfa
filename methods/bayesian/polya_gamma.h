#pragma once

#include "methods/core/random.h"

namespace hdsim {

/// A draw of PG(1, tilt), whose mean is tanh(tilt / 2) / (2 tilt). Given one for each row, a
/// logistic model is a weighted linear one (Polson, Scott and Windle 2013).
double polya_gamma(double tilt, Random& random);

}  // namespace hdsim
