#pragma once

#include "methods/core/dataset.h"
#include "methods/core/matrix.h"
#include "methods/debiasing/initial_lasso.h"
#include "support/base/numbers.h"

namespace hdsim {

/// Columns whose cross products are the jackknife's covariances of the de-biased estimates of
/// `nodes`. Without each cluster, the lasso's non-zero coefficients take one Newton step and the
/// correction is made again, along the same `directions`. The lasso must be the family's own.
///
/// A sandwich misses how far each cluster has drawn the lasso towards itself. That matters for
/// counts and survival times, whose lasso is the large one of the least cross-validated loss.
Matrix debiased_jackknife(const Dataset& data, const InitialLasso& initial, const Indices& nodes,
                          const Matrix& directions);

}  // namespace hdsim
