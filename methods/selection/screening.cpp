#include "methods/selection/screening.h"

#include <cmath>
#include <utility>

#include "methods/families/family.h"
#include "methods/kernels/kernels.h"
#include "methods/selection/marginal.h"
#include "methods/solvers/partial_regressions.h"
#include "methods/solvers/path_solver.h"
#include "support/base/ordering.h"
#include "support/base/require.h"

namespace hdsim {
namespace {

constexpr int kMostRounds = 10;

Index kept_count(const Dataset& data, const ScreeningOptions& options) {
  validate(data);
  const auto n = static_cast<double>(data.rows());
  const Index keep = options.keep.value_or(static_cast<Index>(n / std::log(n)));
  require(keep >= 1, "keep is {}; it must be at least 1", keep);
  require(options.dispersion.value_or(1) > 0, "dispersion must be above 0");
  return std::min(keep + std::ssize(data.forced), data.column_count());
}

// Columns by their utility when each joins `given`. Empty if `given` separates the classes.
Indices conditional_order(const Dataset& data, const Design& design, const ColumnTiles& tiles,
                          const Indices& given, ConditionalUtility utility) {
  const Regression regression(design, data);
  const PartialFits fits = partial_regressions(regression, given, tiles, true);
  Vector scores = -fits.deviances;
  for (Index j = 0; j < scores.size() && utility == ConditionalUtility::coefficient; ++j) {
    const bool separates = fits.flags[j].has(Flag::separation) && !std::isnan(scores[j]);
    scores[j] = separates ? kInfinity : std::abs(fits.estimates[j]) * design.scaling(j).scale;
  }
  return largest(as_span(scores), scores.size(), -kInfinity);
}

Indices marginal_order(const Dataset& data, const Design& design, MarginalUtility utility) {
  // Beside forced columns this is the conditional screening of Barut, Fan and Verhasselt (2016).
  if (utility == MarginalUtility::likelihood || !data.forced.empty()) {
    const Regression regression(design, data);
    Vector scores(design.columns());
    for (const Indices& block : column_blocks(first_indices(design.columns()), design.rows()))
      scores(block) =
          -partial_regressions(regression, data.forced, {design, block}, true).deviances;
    const Indices order = largest(as_span(scores), scores.size(), -kInfinity);
    return data.forced.empty() ? order : joined(data.forced, order);
  }
  Subdesign all(design);
  Indices order = descending_order(
      marginal_correlations(all, unexplained_by_offset(all, PenalisedProblem::of(data))));
  std::erase_if(order, [&](Index j) { return design.constant(j); });
  return order;
}

Indices scad_by_bic(const Dataset& data, const Indices& candidates,
                    std::optional<double> dispersion) {
  const bool unknown_variance = family_of(data.family).linear && !dispersion;
  if (candidates.empty()) return {};
  const Design design(chosen_columns(data.predictors(), candidates));
  Subdesign all(design);
  PenalisedProblem problem{.response = Response(data), .penalty = {.kind = PenaltyKind::scad}};
  for (const Index j : data.forced) {
    if (contains(candidates, j))
      problem.set_factor({position_of(candidates, j)}, 0, design.columns());
  }
  const auto solver = make_path_solver(all, problem);
  const auto n = static_cast<double>(design.rows());
  SparseFit best;
  double least = kInfinity;
  const double top = solver->lambda_max();
  if (top == 0) return data.forced;
  const std::vector<double> grid = continued(lambda_grid(top, 0.01), 1e-8 * top);
  for (Index step = 0, last_size = 0; step < std::ssize(grid); ++step) {
    // Beside a dominant signal the usual grid ends too soon, so the search goes on past it until
    // the model has outgrown the best one.
    const Index outgrown = std::ssize(best.columns) + (step > kGridSize ? 3 : 1);
    if (step >= kGridSize && last_size >= std::min(design.columns(), outgrown)) break;
    if (!solver->solve(grid[step])) break;
    SparseFit fit = solver->fit();
    last_size = std::ssize(fit.columns);
    // With the noise variance unknown, the criterion falls without bound near a saturated model.
    if (unknown_variance && static_cast<double>(fit.columns.size()) > 2 * n / 3) break;
    double misfit = problem.response.deviance(
        problem.response.with_offset(predict(fit, all, all.row_numbers())));
    misfit = unknown_variance ? n * std::log(misfit) : misfit / dispersion.value_or(1);
    const double bic = misfit + std::log(n) * static_cast<double>(fit.columns.size());
    if (bic < least) {
      least = bic;
      best = std::move(fit);
    }
  }
  Indices kept = largest_coefficients(best, design.columns());
  for (Index& k : kept) k = candidates[k];
  return joined(data.forced, kept);
}

Indices first_of(Indices order, Index count) {
  order.resize(std::min(count, std::ssize(order)));
  return order;
}

Result ranking(const Dataset& data, const Design& design, const Indices& order, Index selected) {
  Result result;
  result.declare(Field::rank);
  for (Index j = 0; j < design.columns(); ++j) {
    result.set(result.add(column_term(data, j)), Field::selected, 0);
    if (design.constant(j)) result.flag(j, Flag::constant);
  }
  for (Index place = 0; place < std::ssize(order); ++place) {
    result.set(order[place], Field::rank, static_cast<double>(place + 1));
    result.set(order[place], Field::selected, place < selected ? 1 : 0);
  }
  // A column that varies goes unranked only if its likelihood could not be maximised.
  for (Index j = 0; j < design.columns(); ++j) {
    if (std::isnan(result.get(j, Field::rank)) && !design.constant(j))
      result.flag(j, Flag::not_converged);
  }
  return result;
}

}  // namespace

Result sis(const Dataset& data, const ScreeningOptions& options) {
  const Index keep = kept_count(data, options);
  const Design design(data);
  return ranking(data, design, marginal_order(data, design, options.utility), keep);
}

Result isis(const Dataset& data, const ScreeningOptions& options) {
  refuse_survival(data, "isis");
  const Index keep = kept_count(data, options);
  const Design design(data);
  const ColumnTiles tiles(design, first_indices(design.columns()));
  const Indices marginal = marginal_order(data, design, options.utility);
  const Index forced = std::ssize(data.forced);
  Indices order = marginal;
  Indices candidates = first_of(marginal, forced + std::max<Index>(1, 2 * (keep - forced) / 3));
  Indices kept;
  for (int round = 0; round < kMostRounds; ++round) {
    const Indices previous = std::exchange(kept, scad_by_bic(data, candidates, options.dispersion));
    const bool repeated = round > 0 && std::is_permutation(kept.begin(), kept.end(),
                                                           previous.begin(), previous.end());
    if (repeated || std::ssize(kept) >= keep) break;
    const Indices conditional = conditional_order(data, design, tiles, kept, options.refill);
    if (conditional.empty()) break;
    order = conditional;
    candidates = first_of(joined(kept, first_of(order, 2 * keep)), keep);
  }
  std::vector<bool> placed(design.columns());
  Indices ranked;
  for (const Indices* source :
       std::initializer_list<const Indices*>{&kept, &candidates, &order, &marginal}) {
    for (const Index j : *source) {
      if (!placed[j]) ranked.push_back(j);
      placed[j] = true;
    }
  }
  return ranking(data, design, ranked, keep);
}

}  // namespace hdsim
