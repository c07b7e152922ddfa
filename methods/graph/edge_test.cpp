#include <algorithm>
#include <cmath>
#include <optional>

#include <fmt/format.h>

#include "methods/core/distributions.h"
#include "methods/data/design.h"
#include "methods/graph/glasso_path.h"
#include "methods/graph/graph.h"
#include "methods/graph/node_regression.h"
#include "methods/kernels/kernels.h"
#include "support/base/parallel.h"
#include "support/base/require.h"

namespace hdsim {
namespace {

/// On the scale of the standardised columns.
struct TestedEdge {
  double estimate = kMissing;
  double se = kMissing;
  double statistic = kMissing;
  Flags flags{};
};

Flags trouble_of(const NodeRegression& first, const NodeRegression& second) {
  Flags flags;
  if (first.is_exact() || second.is_exact()) flags.add(Flag::collinear);
  if (!first.converged() || !second.converged()) flags.add(Flag::not_converged);
  return flags;
}

// The inverse of the residuals' 2 x 2 covariance matrix is the precision matrix's block.
TestedEdge from_residuals(const NodeRegression& first, const NodeRegression& second, double n) {
  const double squares = first.residual_product(first) * second.residual_product(second);
  const double product = first.residual_product(second);
  const double determinant = squares - product * product;
  TestedEdge edge{.flags = trouble_of(first, second)};
  if (edge.flags.any()) return edge;
  edge.estimate = -product / determinant;
  edge.se = std::sqrt((squares + product * product) / n) / determinant;
  edge.statistic = edge.estimate / edge.se;
  return edge;
}

// A regression that gave the other column no slope is already the one without it.
TestedEdge test_pairwise(const NodeRegression& first, const NodeRegression& second, Index a,
                         Index b, double n) {
  std::optional<NodeRegression> first_refit;
  std::optional<NodeRegression> second_refit;
  return from_residuals(first.slope(b) == 0 ? first : first_refit.emplace(first.without(b)),
                        second.slope(a) == 0 ? second : second_refit.emplace(second.without(a)), n);
}

TestedEdge test_by_liu(const NodeRegression& first, const NodeRegression& second, Index a, Index b,
                       double n) {
  const double first_squares = first.residual_product(first);
  const double second_squares = second.residual_product(second);
  const double corrected = first.residual_product(second) + first_squares * second.slope(a) +
                           second_squares * first.slope(b);
  return {.statistic = corrected * std::sqrt(n / (first_squares * second_squares))};
}

void add_edge(const TestedEdge& edge, double scale, double critical, bool estimates,
              Result& result) {
  const Index row = result.size() - 1;
  if (!result.terms()[row].flags.any()) result.flag(row, edge.flags);
  const double unit = result.terms()[row].flags.any() ? kMissing : 1;
  if (estimates) {
    result.set(row, Field::estimate, unit * edge.estimate / scale);
    result.set(row, Field::se, unit * edge.se / scale);
    result.set(row, Field::lower, unit * (edge.estimate - critical * edge.se) / scale);
    result.set(row, Field::upper, unit * (edge.estimate + critical * edge.se) / scale);
  }
  result.set(row, Field::statistic, unit * edge.statistic);
  result.set(row, Field::p_value, std::isnan(unit) ? kMissing : two_sided_p_value(edge.statistic));
}

}  // namespace

Result edge_test(const Dataset& data, const EdgeTestOptions& options) {
  validate_graph_data(data);
  require(options.confidence > 0 && options.confidence < 1,
          "confidence is {}; it must lie between 0 and 1", options.confidence);
  require(options.lambda.value_or(0) >= 0, "lambda must be 0 or more");
  const Design design(data);
  const Index p = design.columns();
  const auto n = static_cast<double>(design.rows());
  const auto varying = static_cast<double>(design.varying().size());
  const double lambda =
      options.lambda.value_or(std::sqrt(2 * std::max(std::log(varying / std::sqrt(n)), 0.0) / n));
  const Matrix standardised = design.standardised();
  const Matrix correlations = cross_product(standardised, standardised) / n;

  std::vector<std::optional<NodeRegression>> nodes(p);
  parallel_for("columns", p,
               [&](Index j, int /*worker*/) { nodes[j].emplace(correlations, j, lambda); });
  const bool pairwise = options.test == EdgeTest::pairwise;
  std::vector<std::vector<TestedEdge>> edges(p);
  parallel_for("columns' edges", p, [&](Index b, int /*worker*/) {
    for (Index a = 0; a < b; ++a) {
      const Flags trouble = trouble_of(*nodes[a], *nodes[b]);
      edges[b].push_back(
          trouble.any() ? TestedEdge{.flags = trouble}
                        : (pairwise ? test_pairwise : test_by_liu)(*nodes[a], *nodes[b], a, b, n));
    }
  });

  Result result;
  result.note(fmt::format("lambda = {:.6g}", lambda));
  const double critical = upper_quantile((1 - options.confidence) / 2);
  for (Index b = 0; b < p; ++b) {
    for (Index a = 0; a < b; ++a) {
      result.add(edge_term(data, correlations, a, b));
      add_edge(edges[b][a], design.scaling(a).scale * design.scaling(b).scale, critical, pairwise,
               result);
    }
  }
  const std::vector<double> adjusted =
      adjust_p_values(result.fields().at(Field::p_value), options.adjustment);
  for (Index row = 0; row < result.size(); ++row) result.set(row, Field::p_adjusted, adjusted[row]);
  return result;
}

}  // namespace hdsim
