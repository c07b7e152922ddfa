#pragma once

// Multi sample splitting (Meinshausen, Meier and Buehlmann 2009): Bonferroni-corrected p-values
// from each split, joined by their equation 2.3 over quantiles from 0.05. The result already
// controls the family-wise error rate, so p_value and p_adjusted are equal.

#include "methods/core/result.h"
#include "methods/core/seed.h"
#include "methods/splitting/splitting_options.h"

namespace hdsim {

Result multi_split(const Dataset& data, const MultiSplitOptions& options, Seed seed);

/// Equation 2.3, given the p-values of the splits that selected a column; the others count as 1.
double aggregate_split_p_values(std::vector<double> p_values, Index splits);

}  // namespace hdsim
