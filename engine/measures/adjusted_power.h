#pragma once

#include "engine/measures/summary.h"

namespace hdsim {

/// The power of the test that rejects at most `level` of `null_p_values`. Its standard error adds,
/// to the binomial one, the effect of moving that critical value by its own standard error.
MeanAndError size_adjusted_power(std::vector<double> null_p_values,
                                 const std::vector<double>& p_values, double level);

/// Adds that measure wherever a term has a null cell: one that differs only in swept coefficients,
/// and in which the term's null hypothesis holds.
void add_size_adjusted_power(Summary& summary);

}  // namespace hdsim
