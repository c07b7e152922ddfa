#include <algorithm>
#include <cmath>

#include "methods/graph/glasso_path.h"
#include "methods/loco/importance.h"
#include "methods/loco/path_integral.h"
#include "support/base/ordering.h"
#include "support/base/parallel.h"
#include "support/base/require.h"

namespace hdsim {
namespace {

constexpr double kFullTolerance = 1e-8;
// A restricted fit is solved to this share of the disturbance that the restriction makes.
constexpr double kRestrictedShare = 1e-3;

Index upper_position(Index a, Index b) { return b * (b - 1) / 2 + a; }

/// The unrestricted solution at one penalty.
struct GridPoint {
  double lambda = 0;
  std::vector<GraphComponent> components{};
  Indices component_of{};
  Indices place_of{};
};

std::vector<GridPoint> full_path(const Matrix& s) {
  GlassoPath path(s, {}, kFullTolerance);
  std::vector<GridPoint> points;
  for (const double lambda : graph_grid(s)) {
    GridPoint point{.lambda = lambda,
                    .components = path.solve(lambda),
                    .component_of = Indices(s.cols()),
                    .place_of = Indices(s.cols())};
    for (Index c = 0; c < std::ssize(point.components); ++c) {
      const Indices& nodes = point.components[c].nodes;
      for (Index k = 0; k < std::ssize(nodes); ++k) {
        point.component_of[nodes[k]] = c;
        point.place_of[nodes[k]] = k;
      }
    }
    points.push_back(std::move(point));
  }
  return points;
}

// Zeroing W_ab at once may leave W indefinite where doing it by stages does not.
bool solve_with_zero_covariance(GlassoBlock& block, Index a, Index b, double value,
                                double tolerance) {
  double stride = 1;
  double remaining = 1;
  for (int stage = 0; stage < 24 && remaining > 0; ++stage) {
    GlassoBlock attempt = block;
    const double next = std::max(0.0, remaining - stride);
    attempt.hold_covariance(a, b, next * value);
    if (attempt.solve(tolerance, a)) {
      block = std::move(attempt);
      remaining = next;
    } else {
      stride /= 2;
    }
  }
  return remaining == 0;
}

enum class Change { none, found, failed };

// Sets the upper triangle's change when (a, b) is held at zero. Only their component can move.
Change restricted_change(const GridPoint& point, Edge edge, GraphTarget target, Vector& change) {
  if (point.component_of[edge.first] != point.component_of[edge.second]) return Change::none;
  const auto& [nodes, full, precision] = point.components[point.component_of[edge.first]];
  if (!full) return Change::failed;
  const Index a = point.place_of[edge.first];
  const Index b = point.place_of[edge.second];
  const double disturbance =
      target == GraphTarget::precision
          ? std::abs(precision(a, b)) / std::sqrt(precision(a, a) * precision(b, b))
          : std::abs(full->covariance(a, b)) /
                std::sqrt(full->covariance(a, a) * full->covariance(b, b));
  if (disturbance < 10 * kFullTolerance) return Change::none;
  const double tolerance = std::max(kRestrictedShare * disturbance, kFullTolerance);
  GlassoBlock block = *full;
  if (target == GraphTarget::precision) block.hold_precision(a, b);
  const bool solved =
      target == GraphTarget::precision
          ? block.solve(tolerance, a)
          : solve_with_zero_covariance(block, a, b, full->covariance(a, b), tolerance);
  if (!solved) return Change::failed;
  Matrix restricted;
  block.precision(restricted);
  change.setZero();
  for (Index l = 0; l < block.size(); ++l) {
    for (Index k = 0; k < l; ++k)
      change[upper_position(nodes[k], nodes[l])] = restricted(k, l) - precision(k, l);
  }
  return Change::found;
}

struct EdgeStatistic {
  double value = 0;
  bool incomplete = false;
};

// The integral stops at the first penalty where a fit fails.
EdgeStatistic edge_statistic(const std::vector<GridPoint>& path, Edge edge, Index edges,
                             const LocoGraphOptions& options) {
  const std::vector<PathNorm> norms{options.norm};
  std::optional<PathIntegral> integral;
  Vector change(edges);
  EdgeStatistic statistic;
  for (std::size_t g = 1; g < path.size(); ++g) {
    const Change outcome = restricted_change(path[g], edge, options.target, change);
    statistic.incomplete = outcome == Change::failed;
    if (statistic.incomplete) break;
    if (outcome == Change::none && !integral) continue;
    if (outcome == Change::none) change.setZero();
    if (!integral) integral.emplace(norms, edges).add(path[g - 1].lambda, Vector());
    integral->add(path[g].lambda, change);
  }
  if (integral) statistic.value = integral->values()[0];
  if (!integral && statistic.incomplete) statistic.value = kMissing;
  return statistic;
}

Result edge_table(const Dataset& data, const Matrix& s) {
  Result result;
  result.declare(Field::statistic);
  for (Index b = 0; b < s.cols(); ++b) {
    for (Index a = 0; a < b; ++a) result.add(edge_term(data, s, a, b));
  }
  return result;
}

void screen_edges(Result& result, const EdgeScreening& screening) {
  require(screening.quantile >= 0 && screening.quantile < 1,
          "quantile is {}; it must be at least 0 and below 1", screening.quantile);
  std::vector<double> statistics = result.fields().at(Field::statistic);
  std::erase_if(statistics, [](double value) { return std::isnan(value); });
  const double cut = quantile(statistics, screening.quantile);
  add_importance(result,
                 screening.keep.value_or(std::count_if(statistics.begin(), statistics.end(),
                                                       [&](double value) { return value > cut; })),
                 0);
}

}  // namespace

Result loco_graph(const Dataset& data, const LocoGraphOptions& options) {
  validate_graph_data(data);
  const Matrix s = sample_covariance(data.predictors()->matrix());
  const std::vector<GridPoint> path = full_path(s);
  Result result = edge_table(data, s);
  std::vector<EdgeStatistic> statistics(result.size());
  parallel_for("edges", result.size(), [&](Index row, int) {
    const Term& term = result.terms()[row];
    statistics[row] = term.flags.any()
                          ? EdgeStatistic{.value = kMissing}
                          : edge_statistic(path, {term.first, term.second}, result.size(), options);
  });
  for (Index row = 0; row < result.size(); ++row) {
    result.set(row, Field::statistic, statistics[row].value);
    if (statistics[row].incomplete) result.flag(row, Flag::not_converged);
  }
  screen_edges(result, options.screening);
  const Index small =
      (s.diagonal().array() > 0 && s.diagonal().array() < path.back().lambda).count();
  if (small > 0) {
    result.warn(
        fmt::format("{} columns have a variance below the path's smallest penalty, so "
                    "their edges can hardly enter; "
                    "scale the columns to treat them alike",
                    small));
  }
  return result;
}

Result grass(const Dataset& data, const EdgeScreening& screening) {
  validate_graph_data(data);
  const Matrix s = sample_covariance(data.predictors()->matrix());
  Result result = edge_table(data, s);
  for (Index row = 0; row < result.size(); ++row) {
    const Index a = result.terms()[row].first;
    const Index b = result.terms()[row].second;
    result.set(row, Field::statistic, std::abs(s(a, b)) / std::sqrt(s(a, a)) / std::sqrt(s(b, b)));
  }
  screen_edges(result, screening);
  return result;
}

}  // namespace hdsim
