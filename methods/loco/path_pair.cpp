#include "methods/loco/path_pair.h"

#include <algorithm>
#include <cmath>
#include <functional>

#include "methods/core/wald.h"
#include "methods/loco/path_statistic.h"
#include "support/base/ordering.h"

namespace hdsim {
namespace {

double coefficient_in(const SparseFit& fit, Index column) {
  const Index k = position_of(fit.columns, column);
  return k < std::ssize(fit.columns) ? fit.values[k] : 0;
}

// Beyond either end of a path, a coefficient keeps its value there.
std::vector<double> coefficient_along(const Path& path, Index column,
                                      const std::vector<double>& lambdas) {
  std::vector<double> values;
  std::size_t below = 0;
  for (const double lambda : lambdas) {
    while (below + 1 < path.size() && path[below].lambda > lambda) ++below;
    double value = coefficient_in(path[below], column);
    if (below > 0 && lambda > path[below].lambda) {
      const SparseFit& above = path[below - 1];
      value += (coefficient_in(above, column) - value) * (lambda - path[below].lambda) /
               (above.lambda - path[below].lambda);
    }
    values.push_back(value);
  }
  return values;
}

// Equation A.3 with s = 1: a trapezium, or two triangles where the paths cross.
double area_between(const CoefficientPaths& paths, const std::vector<double>& lambdas) {
  double area = 0;
  for (std::size_t m = 1; m < lambdas.size(); ++m) {
    const double a = paths.full[m - 1] - paths.reduced[m - 1];
    const double b = paths.full[m] - paths.reduced[m];
    const double height = a * b >= 0 ? std::abs(a + b) : (a * a + b * b) / std::abs(a - b);
    area += height * (lambdas[m - 1] - lambdas[m]) / 2;
  }
  return area;
}

PathPair pair_of(const Dataset& data, const Path& full, const Path& reduced, Index left_out) {
  PathPair pair{.left_out = data.names[left_out]};
  Indices columns;
  for (const Path* path : {&full, &reduced}) {
    for (const SparseFit& fit : *path) {
      pair.lambdas.push_back(fit.lambda);
      columns = joined(std::move(columns), fit.columns);
    }
  }
  std::ranges::sort(pair.lambdas, std::greater());
  // The knots that the paths share can differ by rounding.
  const auto same = [](double a, double b) { return a - b <= 1e-12 * a; };
  pair.lambdas.erase(std::unique(pair.lambdas.begin(), pair.lambdas.end(), same),
                     pair.lambdas.end());
  for (const Index j : columns) {
    CoefficientPaths paths{data.names[j], coefficient_along(full, j, pair.lambdas),
                           coefficient_along(reduced, j, pair.lambdas)};
    paths.area = area_between(paths, pair.lambdas);
    pair.coefficients.push_back(std::move(paths));
  }
  std::ranges::stable_sort(pair.coefficients, std::greater(), &CoefficientPaths::area);
  return pair;
}

}  // namespace

std::vector<PathPair> path_pairs(const Dataset& data, const Indices& left_out, double mixing) {
  validate(data);
  validate_columns(data, left_out, "left_out");
  const Design design(data);
  Subdesign all(design);
  const PenalisedProblem problem = PenalisedProblem::of(data, mixed_penalty(mixing));
  const Path full = trace_path(all, problem);
  std::vector<PathPair> pairs;
  for (const Index j : left_out) {
    PenalisedProblem without = problem;
    without.set_factor({j}, kInfinity, design.columns());
    pairs.push_back(pair_of(data, full, trace_path(all, without, full.front().lambda), j));
  }
  return pairs;
}

}  // namespace hdsim
