#include "methods/solvers/path_solver.h"

#include <cmath>

#include "methods/solvers/active_set_solver.h"
#include "methods/solvers/concave_solver.h"
#include "support/base/ordering.h"
#include "support/base/require.h"

namespace hdsim {

bool is_concave(const Penalty& penalty) {
  return penalty.kind == PenaltyKind::scad || penalty.kind == PenaltyKind::mcp;
}

PenalisedProblem PenalisedProblem::of(const Dataset& data, Penalty penalty) {
  PenalisedProblem problem{.response = Response(data), .penalty = penalty};
  problem.set_factor(data.forced, 0, data.column_count());
  return problem;
}

PenalisedProblem PenalisedProblem::on(const Subdesign& subdesign) const {
  PenalisedProblem part{response.on(subdesign.row_numbers()), penalty_factors, penalty};
  part.response.rescale_weights();
  return part;
}

void PenalisedProblem::set_factor(const Indices& columns, double factor, Index column_count) {
  if (columns.empty()) return;
  if (penalty_factors.size() == 0) penalty_factors = Vector::Ones(column_count);
  for (const Index j : columns) penalty_factors[j] = factor;
}

std::unique_ptr<PathSolver> make_path_solver(Subdesign& subdesign,
                                             const PenalisedProblem& problem) {
  if (is_concave(problem.penalty)) return std::make_unique<ConcaveSolver>(subdesign, problem);
  return std::make_unique<ActiveSetSolver>(subdesign, problem);
}

std::vector<double> lambda_grid(double largest, double ratio, Index count) {
  std::vector<double> grid(count, largest);
  const double factor = std::pow(ratio, 1 / static_cast<double>(count - 1));
  for (Index k = 1; k < count; ++k) grid[k] = grid[k - 1] * factor;
  return grid;
}

std::vector<double> default_grid(double largest, const Subdesign& subdesign) {
  return lambda_grid(largest, subdesign.rows() < subdesign.columns() ? 0.01 : 1e-4);
}

std::vector<double> continued(std::vector<double> grid, double floor) {
  const double factor = grid.back() / grid[grid.size() - 2];
  while (grid.back() * factor > floor) grid.push_back(grid.back() * factor);
  return grid;
}

std::vector<double> deep_grid(double largest, const Subdesign& subdesign) {
  return continued(default_grid(largest, subdesign), 1e-8 * largest);
}

SparseFit fit_at(Subdesign& subdesign, const PenalisedProblem& problem, double lambda,
                 const SparseFit* start) {
  require(lambda > 0, "lambda is {}; it must be above 0", lambda);
  if (start != nullptr && !is_concave(problem.penalty)) {
    ActiveSetSolver solver(subdesign, problem);
    solver.start_from(*start);
    solver.solve(lambda);
    return solver.fit();
  }
  const auto solver = make_path_solver(subdesign, problem);
  // SCAD and MCP take the default grid's steps, since their solution depends on the path. The
  // others take long steps, only to keep the active set small on the way.
  const double factor = is_concave(problem.penalty) ? 0.955 : 0.7;
  double waypoint = solver->lambda_max();
  do {
    waypoint = std::max(waypoint * factor, lambda);
  } while (solver->solve(waypoint) && waypoint > lambda);
  return solver->fit();
}

Vector predict(const SparseFit& fit, Subdesign& fitted_on, const Indices& rows) {
  Vector predictor = Vector::Constant(std::ssize(rows), fit.intercept);
  Vector column(predictor.size());
  for (std::size_t k = 0; k < fit.columns.size(); ++k) {
    const Scaling scaling = fitted_on.scaling(fit.columns[k]);
    const double slope = fit.values[k] / scaling.scale;
    fitted_on.design().read(fit.columns[k], rows, column.data());
    predictor.array() += slope * (column.array() - scaling.mean);
  }
  return predictor;
}

Indices largest_coefficients(const SparseFit& fit, Index count) {
  std::vector<double> sizes = fit.values;
  for (double& size : sizes) size = std::abs(size);
  Indices columns = largest(sizes, count);
  for (Index& position : columns) position = fit.columns[position];
  return columns;
}

}  // namespace hdsim
