#pragma once

// The Cox lasso path on the data and penalties that cox.R has just given to glmnet.

#include <algorithm>
#include <ctime>
#include <filesystem>
#include <fstream>
#include <string>
#include <vector>

#include <fmt/format.h>

#include "methods/core/dataset.h"
#include "methods/solvers/path_solver.h"
#include "support/base/ordering.h"
#include "support/base/require.h"
#include "tests/support/plain.h"

namespace hdsim {

struct CoxComparison {
  Dataset data{.family = Family::cox, .ties = Ties::breslow};
  double peer_seconds = 0;
  Path peer_path{};
};

/// The file holds doubles: n, p, the number of penalties and glmnet's seconds, and then the times,
/// the statuses, the columns, the penalties and glmnet's standardised coefficients at each.
inline CoxComparison read_cox_comparison(const std::filesystem::path& path) {
  std::ifstream file(path, std::ios::binary);
  const auto next = [&](Index count) {
    Vector values(count);
    file.read(reinterpret_cast<char*>(values.data()), count * static_cast<Index>(sizeof(double)));
    require(file.good(), "{} is too short", path.string());
    return values;
  };
  const Vector head = next(4);
  const auto n = static_cast<Index>(head[0]);
  const auto p = static_cast<Index>(head[1]);
  CoxComparison comparison{.peer_seconds = head[3]};
  comparison.data.y = next(n);
  comparison.data.events = next(n);
  comparison.data.x = next(n * p).reshaped(n, p);
  for (const double lambda : next(static_cast<Index>(head[2]))) {
    SparseFit& fit = comparison.peer_path.emplace_back(SparseFit{.lambda = lambda});
    const Vector values = next(p);
    for (Index j = 0; j < p; ++j) {
      if (values[j] == 0) continue;
      fit.columns.push_back(j);
      fit.values.push_back(values[j]);
    }
  }
  return comparison;
}

/// Our time includes standardising the columns, as glmnet's does.
inline void compare_cox_path(const std::filesystem::path& file) {
  const CoxComparison comparison = read_cox_comparison(file);
  const Dataset& data = comparison.data;
  Path path;
  std::vector<double> seconds;
  for (int run = 0; run < 11; ++run) {
    const std::clock_t start = std::clock();
    const Design design(data);
    Subdesign all(design);
    const auto solver = make_path_solver(all, PenalisedProblem::of(data));
    path.clear();
    for (const SparseFit& peer : comparison.peer_path) {
      solver->solve(peer.lambda);
      path.push_back(solver->fit());
    }
    seconds.push_back(static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC);
  }
  const auto worst_gap = [&](const Path& fits) {
    double gap = 0;
    for (const SparseFit& fit : fits) gap = std::max(gap, relative_gap(data, fit));
    return gap;
  };
  const double own = quantile(seconds, 0.5);
  fmt::print(
      "{} x {}, {} penalties: glmnet {:.3f} s, breach {:.2g}; hdsim {:.4f} s, breach {:.3g}; "
      "{:.1f} times as fast\n",
      data.rows(), data.column_count(), path.size(), comparison.peer_seconds,
      worst_gap(comparison.peer_path), own, worst_gap(path), comparison.peer_seconds / own);
}

}  // namespace hdsim
