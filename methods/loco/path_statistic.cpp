#include "methods/loco/path_statistic.h"

#include <algorithm>

#include "methods/core/ordering.h"
#include "methods/core/parallel.h"
#include "methods/loco/path_distance.h"
#include "methods/solvers/active_set_solver.h"
#include "methods/solvers/homotopy.h"

namespace hdsim {
namespace {

bool is_exact(const PenalisedProblem& problem) {
  return problem.family == Family::gaussian && problem.penalty.kind == PenaltyKind::lasso &&
         (problem.penalty_weights.array() > 0).all();
}

void follow(ActiveSetSolver& solver, std::span<const SparseFit> like, Path& path) {
  for (const SparseFit& point : like) {
    solver.solve(point.lambda);
    path.push_back(solver.fit());
  }
}

}  // namespace

Penalty mixed_penalty(double mixing) {
  return {.kind = mixing == 1 ? PenaltyKind::lasso : PenaltyKind::elastic_net, .mixing = mixing};
}

Path trace_path(Subsample& subsample, const PenalisedProblem& problem, const Path* like) {
  if (is_exact(problem)) return Homotopy(subsample, problem).finish();
  ActiveSetSolver solver(subsample, problem);
  const double top = solver.lambda_max();
  Path grid;
  if (like == nullptr && top > 0) {
    for (const double lambda : lambda_grid(top, 0.001)) grid.push_back({.lambda = lambda});
  }
  Path path;
  follow(solver, like != nullptr ? *like : grid, path);
  if (path.empty()) path.push_back({.lambda = 0});
  return path;
}

std::vector<bool> entering_columns(const Path& path, Index columns) {
  // Setting bytes is several times quicker than setting bits.
  std::vector<char> enters(columns);
  for (const SparseFit& fit : path) {
    for (const Index j : fit.columns) enters[j] = 1;
  }
  return {enters.begin(), enters.end()};
}

std::vector<double> loco_statistics(Subsample& subsample, PenalisedProblem problem,
                                    const Path& full, const Indices& dropped,
                                    const std::vector<PathNorm>& norms) {
  const auto entry = std::find_if(full.begin() + 1, full.end(), [&](const SparseFit& fit) {
    return std::any_of(dropped.begin(), dropped.end(),
                       [&](Index j) { return contains(fit.columns, j); });
  });
  if (entry == full.end()) return std::vector<double>(norms.size());
  const SparseFit& parting = *(entry - 1);
  problem.set_weight(dropped, kInfinity, subsample.columns());
  Path other;
  if (is_exact(problem)) {
    other = Homotopy(subsample, problem, &parting).finish();
  } else {
    ActiveSetSolver solver(subsample, problem);
    solver.start_from(parting);
    other.push_back(parting);
    follow(solver, {entry, full.end()}, other);
  }
  return path_distance(full, other, norms, subsample.columns());
}

std::vector<std::vector<double>> column_statistics(Subsample& subsample,
                                                   const PenalisedProblem& problem,
                                                   const std::vector<PathNorm>& norms) {
  const Path full = trace_path(subsample, problem);
  const std::vector<bool> enters = entering_columns(full, subsample.columns());
  std::vector statistics(norms.size(), std::vector<double>(subsample.columns()));
  std::vector<Subsample> others;
  for (int worker = 1; worker < worker_count(); ++worker)
    others.emplace_back(subsample.design(), subsample.row_numbers());
  parallel_for(subsample.columns(), [&](Index j, int worker) {
    if (!enters[j] || problem.weight(j) == 0) return;
    const std::vector<double> values =
        loco_statistics(worker == 0 ? subsample : others[worker - 1], problem, full, {j}, norms);
    for (std::size_t k = 0; k < norms.size(); ++k) statistics[k][j] = values[k];
  });
  return statistics;
}

}  // namespace hdsim
