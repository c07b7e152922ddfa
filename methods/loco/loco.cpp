#include "methods/loco/loco.h"

#include "methods/core/random.h"
#include "methods/core/wald.h"
#include "methods/loco/importance.h"
#include "methods/loco/path_distance.h"
#include "methods/loco/path_statistic.h"
#include "methods/loco/refit.h"
#include "support/base/ordering.h"
#include "support/base/parallel.h"

namespace hdsim {
namespace {

// For each norm, the distances from the full path to the paths with column j permuted.
std::vector<std::vector<double>> permuted_distances(const Dataset& data,
                                                    const PenalisedProblem& problem,
                                                    const Path& full, Index j,
                                                    const LocoOptions& options, Seed seed) {
  std::vector<std::vector<double>> distances(options.norms.size());
  const Vector column = data.column(j);
  Random random(seed.with("permutations").with(j));
  for (Index draw = 0; draw < options.permutations; ++draw) {
    const Design design(
        with_replaced(data.predictors(), {{j, column(random.permutation(column.size()))}}));
    Subdesign all(design);
    Path permuted = trace_path(all, problem, full.front().lambda);
    if (permuted.front().lambda < full.front().lambda)
      permuted.insert(permuted.begin(), {.lambda = full.front().lambda});
    const std::vector<double> values =
        path_distance(full, permuted, options.norms, design.columns());
    for (std::size_t k = 0; k < values.size(); ++k) distances[k].push_back(values[k]);
  }
  return distances;
}

void add_intervals(const Dataset& data, Subdesign& all, const PenalisedProblem& problem,
                   const LocoOptions& options, Seed seed, std::vector<Result>& results) {
  const Path full = trace_path(all, problem);
  std::vector<bool> enters = entering_columns(full, all.columns());
  for (const Index j : data.forced) enters[j] = false;
  std::vector<std::vector<std::vector<double>>> distances(all.columns());
  parallel_for("permuted columns", all.columns(), [&](Index j, int) {
    if (enters[j]) distances[j] = permuted_distances(data, problem, full, j, options, seed);
  });
  const double tail = (1 - options.confidence) / 2;
  for (std::size_t k = 0; k < results.size(); ++k) {
    Result& result = results[k];
    for (Index j = 0; j < all.columns(); ++j) {
      const double to_share = result.get(j, Field::importance) / result.get(j, Field::statistic);
      result.set(j, Field::importance_lower,
                 enters[j] ? to_share * quantile(distances[j][k], tail) : kMissing);
      result.set(j, Field::importance_upper,
                 enters[j] ? to_share * quantile(distances[j][k], 1 - tail) : kMissing);
    }
  }
}

}  // namespace

std::vector<Result> loco(const Dataset& data, const LocoOptions& options, Seed seed) {
  if (options.refit) return loco_after_screening(data, options, seed);
  validate(data);
  const Design design(data);
  Subdesign all(design);
  const PenalisedProblem problem = PenalisedProblem::of(data, mixed_penalty(options.mixing));
  std::vector<Result> results;
  const bool short_path =
      !has_exact_path(problem) && ends_too_soon(all, problem, trace_path(all, problem));
  for (const std::vector<double>& statistics : column_statistics(all, problem, options.norms)) {
    Result& result = results.emplace_back();
    for (Index j = 0; j < design.columns(); ++j) {
      const bool forced = problem.factor(j) == 0;
      result.set(result.add(column_term(data, j)), Field::statistic,
                 design.constant(j) || forced ? kMissing : statistics[j]);
      if (design.constant(j) || forced) {
        result.flag(j, forced ? Flag::forced : Flag::constant);
      } else if (short_path && statistics[j] == 0) {
        result.flag(j, Flag::short_path);
      }
    }
    add_importance(result, options.keep, options.threshold);
    for (const Index j : data.forced) result.set(j, Field::selected, 1);
  }
  if (options.permutations > 0) add_intervals(data, all, problem, options, seed, results);
  return results;
}

}  // namespace hdsim
