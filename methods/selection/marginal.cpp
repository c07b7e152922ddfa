#include "methods/selection/marginal.h"

#include <cmath>

#include "methods/kernels/kernels.h"
#include "methods/solvers/glm.h"

namespace hdsim {

std::vector<double> marginal_correlations(Subsample& subsample, Vector y) {
  standardise(y);
  y = pad(y);
  std::vector<double> correlations(subsample.columns());
  // Each column is needed once, so the subsample is not asked to keep a copy of them all.
  Vector column = Vector::Zero(y.size());
  const Indices& rows = subsample.row_numbers();
  for (Index j = 0; j < subsample.columns(); ++j) {
    const double* source = subsample.design().x().col(j).data();
    for (Index i = 0; i < subsample.rows(); ++i) column[i] = source[rows[i]];
    standardise(column.head(subsample.rows()));
    correlations[j] =
        std::abs(dot(column.data(), y.data(), y.size())) / static_cast<double>(subsample.rows());
  }
  return correlations;
}

Vector unexplained_by_offset(const Subsample& subsample, const PenalisedProblem& problem) {
  if (problem.offset.size() == 0) return subsample.rows_of(problem.y);
  const RegressionSample sample(subsample.design(), problem.family, problem.y,
                                subsample.row_numbers(), {}, true, problem.offset);
  return fit_glm(sample, sample.model_matrix({})).residual.head(subsample.rows());
}

}  // namespace hdsim
