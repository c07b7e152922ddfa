#include "methods/loco/path_statistic.h"

#include <algorithm>
#include <cmath>
#include <optional>

#include "methods/core/errors.h"
#include "methods/families/family.h"
#include "methods/loco/swept_distance.h"
#include "support/base/ordering.h"
#include "support/base/parallel.h"

namespace hdsim {
namespace {

// Nothing if a statistic lies within its margin of the threshold.
std::optional<std::vector<bool>> compare(const PathDistance& distance,
                                         const std::vector<double>& thresholds) {
  std::vector<bool> reached(thresholds.size());
  for (std::size_t k = 0; k < thresholds.size(); ++k) {
    reached[k] = thresholds[k] == 0 || distance.values[k] - distance.margins[k] >= thresholds[k];
    if (!reached[k] && !(distance.values[k] + distance.margins[k] < thresholds[k]))
      return std::nullopt;
  }
  return reached;
}

// A draft's margins rest on the triangle inequality.
bool can_draft(const PenalisedProblem& problem, const std::vector<PathNorm>& norms) {
  return !problem.response.family().linear &&
         std::all_of(norms.begin(), norms.end(),
                     [](const PathNorm& norm) { return norm.s >= 1 && norm.t >= 1; });
}

}  // namespace

Penalty mixed_penalty(double mixing) {
  return {.kind = mixing == 1 ? PenaltyKind::lasso : PenaltyKind::elastic_net, .mixing = mixing};
}

std::vector<bool> entering_columns(const Path& path, Index columns) {
  // Setting bytes is several times quicker than setting bits.
  std::vector<char> enters(columns);
  for (const SparseFit& fit : path) {
    for (const Index j : fit.columns) enters[j] = 1;
  }
  return {enters.begin(), enters.end()};
}

bool ends_too_soon(Subdesign& subdesign, const PenalisedProblem& problem, const Path& path) {
  const auto n = static_cast<double>(subdesign.rows());
  double variance = problem.response.family().variance(problem.response.y().mean());
  if (problem.response.family().linear) {
    variance =
        problem.response.deviance(predict(path.back(), subdesign, subdesign.row_numbers())) / n;
  }
  const double mixing = problem.penalty.kind == PenaltyKind::lasso ? 1 : problem.penalty.mixing;
  return std::ssize(path.back().columns) < subdesign.rows() / 2 &&
         mixing * path.back().lambda > 3 * std::sqrt(variance / n);
}

PathDistance loco_distance(Subdesign& subdesign, PenalisedProblem problem, Knots& full,
                           const Indices& dropped, const std::vector<PathNorm>& norms,
                           const std::function<bool(const PathDistance&)>& enough) {
  SparseFit parting = *full.fit();
  const double top = parting.lambda;
  for (full.advance(); full.fit() != nullptr && !full.holds_any(dropped); full.advance())
    parting = *full.fit();
  const std::vector<double> zeros(norms.size());
  if (full.fit() == nullptr) return {zeros, zeros};
  problem.set_factor(dropped, kInfinity, subdesign.columns());
  const auto other =
      make_knots(subdesign, problem, {.start = &parting, .top = top, .accuracy = full.accuracy()});
  return path_distance(&parting, full, *other, norms, subdesign.columns(), enough);
}

std::vector<double> loco_statistics(Subdesign& subdesign, const PenalisedProblem& problem,
                                    const Path& full, const Indices& dropped,
                                    const std::vector<PathNorm>& norms) {
  StoredKnots knots(full);
  return loco_distance(subdesign, problem, knots, dropped, norms).values;
}

std::vector<bool> statistics_reach(Subdesign& subdesign, const PenalisedProblem& problem,
                                   const Indices& dropped, const std::vector<PathNorm>& norms,
                                   const std::vector<double>& thresholds) {
  const auto all_reach = [&](const PathDistance& distance) {
    const auto reached = compare(distance, thresholds);
    return reached && !contains(*reached, false);
  };
  const auto attempt = [&](Accuracy accuracy) {
    const auto full = make_knots(subdesign, problem, {.accuracy = accuracy});
    return compare(loco_distance(subdesign, problem, *full, dropped, norms, all_reach), thresholds);
  };
  try {
    std::optional<std::vector<bool>> reached;
    if (suits_sweeps(subdesign, problem)) {
      reached = compare(swept_distance(subdesign, problem, dropped, norms, all_reach), thresholds);
    } else if (can_draft(problem, norms)) {
      reached = attempt(Accuracy::draft);
    }
    if (reached) return *reached;
  } catch (const FitError&) {
    // The full solution decides whether this is a failure.
  }
  if (const auto reached = attempt(Accuracy::full)) return *reached;
  throw FitError("a bootstrap statistic is not a number");
}

std::vector<std::vector<double>> column_statistics(Subdesign& subdesign,
                                                   const PenalisedProblem& problem,
                                                   const std::vector<PathNorm>& norms) {
  const Path full = trace_path(subdesign, problem);
  const std::vector<bool> enters = entering_columns(full, subdesign.columns());
  std::vector statistics(norms.size(), std::vector<double>(subdesign.columns()));
  std::vector<Subdesign> others;
  for (int worker = 1; worker < worker_count(); ++worker)
    others.emplace_back(subdesign.design(), subdesign.row_numbers());
  parallel_for("columns", subdesign.columns(), [&](Index j, int worker) {
    if (!enters[j] || problem.factor(j) == 0) return;
    const std::vector<double> values =
        loco_statistics(worker == 0 ? subdesign : others[worker - 1], problem, full, {j}, norms);
    for (std::size_t k = 0; k < norms.size(); ++k) statistics[k][j] = values[k];
  });
  return statistics;
}

}  // namespace hdsim
