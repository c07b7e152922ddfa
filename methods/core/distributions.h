#pragma once

#include "methods/core/types.h"

namespace hdsim {

double normal_cdf(double z);

/// The value that Student's t exceeds with this probability. Infinite `df` gives the normal.
double upper_quantile(double probability, double df = kInfinity);

/// P(|T| > |statistic|).
double two_sided_p_value(double statistic, double df = kInfinity);

/// The upper tail of a Wald statistic: F(restrictions, df) after scaling, or chi-squared.
double wald_p_value(double statistic, double restrictions, double df = kInfinity);

/// The value below which a gamma variable of this shape, and scale 1, has this probability.
double gamma_quantile(double probability, double shape);

/// Likewise for a beta variable.
double beta_quantile(double probability, double first_shape, double second_shape);

/// Adjusts for the number of p-values that are not NaN.
std::vector<double> adjust_p_values(const std::vector<double>& p_values, Adjustment adjustment);

}  // namespace hdsim
