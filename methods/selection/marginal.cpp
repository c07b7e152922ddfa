#include "methods/selection/marginal.h"

#include <cmath>

#include "methods/core/kernels.h"

namespace hdsim {

std::vector<double> marginal_correlations(Subsample& subsample, Vector y) {
  standardise(y);
  y = pad(y);
  std::vector<double> correlations(subsample.columns());
  for (Index j = 0; j < subsample.columns(); ++j) {
    correlations[j] = std::abs(dot(subsample.column(j), y.data(), y.size())) /
                      static_cast<double>(subsample.rows());
  }
  return correlations;
}

}  // namespace hdsim
