#include "methods/debiasing/corrections.h"

#include <cmath>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "methods/core/design_cache.h"
#include "methods/data/clusters.h"
#include "methods/debiasing/likelihood_flags.h"
#include "methods/debiasing/nodewise.h"
#include "methods/families/family.h"
#include "support/base/ordering.h"

namespace hdsim {
namespace {

// A few large counts hold most of the weight, and held-out ones cannot be predicted. So for counts
// the tuned penalty leaves the lasso's bias in place, and coverage falls to 0.4 to 0.8. With twice
// as many rows as columns no penalty is needed. Otherwise the lasso's largest columns, where its
// bias lies, are removed exactly, and the rest are penalised less.
NodewiseFit fit_nodewise_for_counts(const Dataset& data, const Design& design, const Indices& nodes,
                                    const SparseFit& lasso, const DebiasingOptions& options,
                                    Seed seed) {
  // Both come from trials on 100 x 200 designs. A share of 0.25 left coverage near 0.85.
  constexpr double kShareForCounts = 0.1;
  constexpr Index kRowsPerColumn = 5;
  if (design.rows() >= 2 * design.columns()) return {nodewise_residuals(design, nodes, 0, {}), 0};
  const double lambda = kShareForCounts * nodewise_penalty(design, options, seed, data.clusters);
  const Indices unpenalised =
      joined(data.forced, largest_coefficients(lasso, design.rows() / kRowsPerColumn));
  return {nodewise_residuals(design, nodes, lambda, unpenalised), lambda};
}

// A Cox model's columns are regressed on one another with a mean square of 1, so that one penalty
// suits them all.
NodewiseFit fit_nodewise_for_survival(const Dataset& data, const Design& design,
                                      const Indices& nodes, const DebiasingOptions& options,
                                      Seed seed) {
  const Matrix columns = design.standardised();
  const Design scaled(columns);
  const double lambda = nodewise_penalty(scaled, options, seed, data.clusters);
  NodewiseFit fit{nodewise_residuals(scaled, nodes, lambda, data.forced), lambda};
  for (Index k = 0; k < std::ssize(nodes); ++k)
    fit.residuals.col(k) *= design.scaling(nodes[k]).scale;
  return fit;
}

}  // namespace

std::string NodewiseFit::note() const { return fmt::format("nodewise lambda = {:.6g}", lambda); }

NodewiseFit fit_nodewise(const Dataset& data, const Design& design, const Indices& nodes,
                         const SparseFit& lasso, const DebiasingOptions& options, Seed seed) {
  if (family_of(data.family).survival)
    return fit_nodewise_for_survival(data, design, nodes, options, seed);
  if (family_of(data.family).counts && !options.nodewise_lambda)
    return fit_nodewise_for_counts(data, design, nodes, lasso, options, seed);
  // A GLM's columns are weighted by its fit, so they change with the response.
  const bool shared = options.share_nodewise && family_of(data.family).linear;
  const auto fit = [&] {
    const double lambda = nodewise_penalty(design, options, shared ? Seed() : seed, data.clusters);
    return NodewiseFit{nodewise_residuals(design, nodes, lambda, data.forced), lambda};
  };
  // The cache knows only the columns, and not the weights or clusters that come with them.
  if (!shared || data.weights.size() > 0 || !data.clusters.empty()) return fit();
  const std::string key =
      fmt::format("nodewise {} {} {} {}", options.nodewise_lambda.value_or(-1),
                  options.tuning_columns.value_or(0), options.lambda.folds, fmt::join(nodes, " "));
  return *cached<NodewiseFit>(data.design_cache.get(), key, fit);
}

Flags projection_flags(const Design& design, Index column, const Vector& nodewise_residual) {
  Flags flags;
  if (design.constant(column)) {
    flags.add(Flag::constant);
  } else if (nodewise_residual.norm() <= 1e-7 * design.column(column).norm()) {
    flags.add(Flag::collinear);
  }
  return flags;
}

double sandwich_factor(const DebiasingOptions& options, Index rows, const SparseFit& lasso) {
  const Index divisor = options.robust_less_size ? rows - std::ssize(lasso.columns) : rows;
  return divisor > 0 ? std::sqrt(static_cast<double>(rows) / static_cast<double>(divisor)) : 0;
}

Corrections::Corrections(const Dataset& data, const InitialLasso& initial, const Indices& nodes,
                         const DebiasingOptions& options, Seed seed)
    : lasso(std::ssize(nodes)), flags(nodes.size()) {
  const SparseFit& expansion = initial.expansion.fit;
  NodewiseFit nodewise = fit_nodewise(data, initial.design, nodes, expansion, options, seed);
  note = nodewise.note();
  directions = std::move(nodewise.residuals);
  const std::vector<Flags> doubts =
      likelihood_flags(data, initial.original, expansion, initial.model.predictor,
                       options.robust || needs_robust_errors(data));
  for (Index k = 0; k < std::ssize(nodes); ++k) {
    const Index j = nodes[k];
    const double scale = initial.original.scaling(j).scale;
    auto own = directions.col(k);
    flags[k] = projection_flags(initial.design, j, own);
    flags[k].add(doubts[j]);
    own *= flags[k].any() ? kMissing : 1 / (own.dot(initial.model.x.col(j)) * scale);
    lasso[k] = initial.coefficients[j] / scale;
  }
}

}  // namespace hdsim
