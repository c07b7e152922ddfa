#include "engine/measures/roc.h"

#include <algorithm>
#include <cmath>

namespace hdsim {

bool is_candidate(const Term& term) {
  return term.kind == TermKind::column || term.kind == TermKind::edge;
}

bool is_judged(const Result& result, Index row, const MethodTraits& traits) {
  return traits.can_discover(result.terms()[row]) && !std::isnan(result.get(row, Field::null_true));
}

double ranking_score(const Result& result, Index row, const MethodTraits& traits) {
  for (const Field field : traits.ranks_by) {
    if (!result.has(field)) continue;
    const double value = result.get(row, field);
    if (field == Field::rank || field == Field::p_value || field == Field::p_adjusted)
      return -value;
    return field == Field::statistic || field == Field::estimate ? std::abs(value) : value;
  }
  return kMissing;
}

std::vector<RocCorner> roc_corners(const Result& result, const MethodTraits& traits) {
  std::vector<std::pair<double, bool>> scored;
  double nulls = 0;
  // A result with no scores at all is one long tie, not a missing curve.
  const bool ranks = std::any_of(traits.ranks_by.begin(), traits.ranks_by.end(),
                                 [&](Field field) { return result.has(field); });
  for (Index row = 0; row < result.size(); ++row) {
    if (!is_judged(result, row, traits)) continue;
    const double score = ranking_score(result, row, traits);
    scored.emplace_back(std::isnan(score) ? -kInfinity : score,
                        result.get(row, Field::null_true) == 1);
    nulls += scored.back().second ? 1 : 0;
  }
  const double signals = static_cast<double>(scored.size()) - nulls;
  if (!ranks || nulls == 0 || signals == 0) return {};
  std::sort(scored.begin(), scored.end(), std::greater<>());
  std::vector<RocCorner> corners{{}};
  double false_positives = 0;
  for (std::size_t k = 0; k < scored.size(); ++k) {
    false_positives += scored[k].second ? 1 : 0;
    if (k + 1 < scored.size() && scored[k + 1].first == scored[k].first) continue;
    corners.push_back(
        {false_positives / nulls, (static_cast<double>(k + 1) - false_positives) / signals});
  }
  return corners;
}

double area_under(const std::vector<RocCorner>& corners) {
  double area = corners.empty() ? kMissing : 0;
  for (std::size_t k = 1; k < corners.size(); ++k) {
    area += (corners[k].false_positive_rate - corners[k - 1].false_positive_rate) *
            (corners[k].true_positive_rate + corners[k - 1].true_positive_rate) / 2;
  }
  return area;
}

double true_positive_rate_at(const std::vector<RocCorner>& corners, double false_positive_rate) {
  const auto after = std::partition_point(
      corners.begin(), corners.end(),
      [&](const RocCorner& corner) { return corner.false_positive_rate <= false_positive_rate; });
  if (after == corners.end()) return 1;
  const RocCorner& before = *(after - 1);
  return std::lerp(before.true_positive_rate, after->true_positive_rate,
                   (false_positive_rate - before.false_positive_rate) /
                       (after->false_positive_rate - before.false_positive_rate));
}

std::vector<double> roc_grid() {
  std::vector<double> grid{0, 0.001, 0.002, 0.005};
  for (int percent = 1; percent <= 100; ++percent) grid.push_back(percent / 100.0);
  return grid;
}

}  // namespace hdsim
