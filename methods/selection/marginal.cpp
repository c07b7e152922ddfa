#include "methods/selection/marginal.h"

#include <cmath>

#include "methods/kernels/kernels.h"
#include "methods/solvers/glm.h"

namespace hdsim {

std::vector<double> marginal_correlations(Subdesign& subdesign, Vector y) {
  standardise(y);
  y = pad(y);
  std::vector<double> correlations(subdesign.columns());
  // Each column is needed once, so the subdesign is not asked to keep a copy of them all.
  Vector column = Vector::Zero(y.size());
  for (Index j = 0; j < subdesign.columns(); ++j) {
    subdesign.design().read(j, subdesign.row_numbers(), column.data());
    standardise(column.head(subdesign.rows()));
    correlations[j] =
        std::abs(dot(column.data(), y.data(), y.size())) / static_cast<double>(subdesign.rows());
  }
  return correlations;
}

Vector unexplained_by_offset(const Subdesign& subdesign, const PenalisedProblem& problem) {
  if (!problem.response.has_offset() && !problem.response.family().survival)
    return problem.response.y()(subdesign.row_numbers());
  const Regression regression(subdesign.design(), problem.response, subdesign.row_numbers());
  return fit_glm(regression, regression.model_matrix({})).residual.head(subdesign.rows());
}

}  // namespace hdsim
