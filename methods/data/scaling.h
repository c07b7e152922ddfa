#pragma once

#include "methods/data/columns.h"

namespace hdsim {

/// A column's mean and standard deviation (divisor n). A constant column has scale 0.
struct Scaling {
  double mean = 0;
  double scale = 0;
};

/// Centres and scales `values` in place. A constant column becomes zeros.
Scaling standardise(Eigen::Ref<Vector> values);
/// The same by the weighted mean and variance. The weights have a mean of 1, or are empty.
Scaling standardise(Eigen::Ref<Vector> values, const Vector& weights);

Vector standardised_column(const Columns& x, Index j);

/// A dense copy of `x` with each column standardised.
Matrix standardised(const Columns& x);

}  // namespace hdsim
