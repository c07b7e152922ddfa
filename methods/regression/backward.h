#pragma once

#include <map>

#include "methods/core/dataset.h"

namespace hdsim {

/// Backward elimination: fits these columns beside the forced ones, and drops the weakest until
/// each is two standard errors from zero. Returns their coefficients for columns of variance 1.
std::map<Index, double> needed_coefficients(const Dataset& data, Indices columns);

}  // namespace hdsim
