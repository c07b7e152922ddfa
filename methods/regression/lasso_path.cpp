#include "methods/regression/lasso_path.h"

#include "methods/solvers/path_solver.h"

namespace hdsim {

LassoPath lasso_path(const Dataset& data, Index most_columns) {
  validate(data, kWeightsAndClusters);
  const Design design(data);
  Subdesign all(design);
  const auto solver = make_path_solver(all, PenalisedProblem::of(data));
  const double top = solver->lambda_max();
  LassoPath path;
  for (const double lambda : top > 0 ? lambda_grid(top, 0.01) : std::vector<double>()) {
    solver->solve(lambda);
    const SparseFit fit = solver->fit();
    if (std::ssize(fit.columns) > most_columns) break;
    for (std::size_t k = 0; k < fit.columns.size(); ++k)
      path.coefficients.try_emplace(fit.columns[k], kGridSize).first->second[path.lambdas.size()] =
          fit.values[k];
    path.lambdas.push_back(lambda);
  }
  for (auto& [column, values] : path.coefficients) values.resize(path.lambdas.size());
  return path;
}

}  // namespace hdsim
