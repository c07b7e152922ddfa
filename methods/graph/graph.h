#pragma once

// Gaussian graphical models (Cao 2020, chapter 3). S is the covariance with divisor n - 1, and the
// grid is 50 evenly spaced penalties from max|S| down to max|S| / 50. Terms are named "a:b" and
// run down the columns of the upper triangle.

#include <optional>
#include <utility>
#include <vector>

#include "methods/core/dataset.h"
#include "methods/core/result.h"
#include "methods/core/seed.h"
#include "methods/loco/path_norm.h"
#include "methods/solvers/penalty.h"

namespace hdsim {

using Edge = std::pair<Index, Index>;

struct GlassoOptions {
  Lambda lambda{.rule = LambdaRule::minimum};
  /// Entries of the precision matrix held at exactly zero.
  std::vector<Edge> zeros{};
};

/// Maximises log det T - tr(ST) - lambda * sum |T_ij|, diagonal included (Friedman, Hastie and
/// Tibshirani 2008). A block that is not found positive definite is NaN and flagged.
Result glasso(const Dataset& data, const GlassoOptions& options, Seed seed);

/// Screens in the edges above this quantile of the statistics, or else the largest `keep`.
struct EdgeScreening {
  std::optional<Index> keep{};
  double quantile = 0.95;
};

enum class GraphTarget { precision, covariance };

struct LocoGraphOptions {
  PathNorm norm = kT22;
  /// The matrix in which an entry is held at zero.
  GraphTarget target = GraphTarget::precision;
  EdgeScreening screening{};
};

/// For each edge, the change in the precision matrix's path when it is held at zero.
Result loco_graph(const Dataset& data, const LocoGraphOptions& options);

/// Ranks edges by absolute sample correlation (Luo, Song and Witten 2014).
Result grass(const Dataset& data, const EdgeScreening& screening);

enum class EdgeTest { pairwise, liu };

struct EdgeTestOptions {
  EdgeTest test = EdgeTest::pairwise;
  /// The scaled lassos' penalty. Unset means sqrt(2 max(log(p / sqrt(n)), 0) / n).
  std::optional<double> lambda{};
  double confidence = 0.95;
  Adjustment adjustment = Adjustment::holm;
};

/// Tests each edge from scaled lassos of the standardised columns on one another. The pairwise test
/// (Ren, Sun, Zhang and Zhou 2015) also estimates the precision matrix's entry, in the data's
/// units. Liu's (2013) gives only a statistic, whose sign is that of the partial correlation.
Result edge_test(const Dataset& data, const EdgeTestOptions& options);

}  // namespace hdsim
