#include "methods/discovery/thresholds.h"

#include <algorithm>
#include <cmath>

#include "methods/core/wald.h"
#include "methods/kernels/kernels.h"
#include "support/base/ordering.h"
#include "support/base/require.h"

namespace hdsim {

double fdr_threshold(const Vector& statistics, const FdrRule& rule) {
  require(rule.level > 0 && rule.level < 1, "fdr is {}; it must lie between 0 and 1", rule.level);
  const Vector sizes = statistics.cwiseAbs();
  const Indices order = largest(as_span(sizes), sizes.size());
  double positive = 0;
  double negative = rule.plus_one ? 1 : 0;
  double threshold = kInfinity;
  for (std::size_t k = 0; k < order.size(); ++k) {
    ++(statistics[order[k]] > 0 ? positive : negative);
    const bool tied = k + 1 < order.size() && sizes[order[k + 1]] == sizes[order[k]];
    if (!tied && positive > 0 && negative / positive <= rule.level) threshold = sizes[order[k]];
  }
  return threshold;
}

double least_kept_rate(const Vector& rates, double level) {
  std::vector<double> ascending(rates.begin(), rates.end());
  std::ranges::sort(ascending);
  double sum = 0;
  for (const double rate : ascending) {
    sum += rate;
    // A sum that equals the level must not turn on rounding.
    if (sum > level * (1 + 1e-12)) return rate;
  }
  return kInfinity;
}

Result selection_table(const Dataset& data, const Design& design, Field field, const Vector& scores,
                       double least) {
  Result result;
  result.declare(field);
  result.declare(Field::selected);
  for (Index j = 0; j < design.columns(); ++j) {
    result.add(column_term(data, j));
    if (design.constant(j)) {
      result.flag(j, Flag::constant);
    } else if (contains(data.forced, j)) {
      result.flag(j, Flag::forced);
      result.set(j, Field::selected, 1);
    } else {
      result.set(j, field, scores[j]);
      result.set(j, Field::selected, scores[j] >= least ? 1 : 0);
    }
  }
  return result;
}

void note_empty_selection(const FdrRule& rule, double least, Result& result) {
  if (!std::isinf(least) || !rule.plus_one) return;
  result.note(
      fmt::format("at fdr = {} this method needs about {:.0f} clear signals to select any, so an "
                  "empty selection does not show that there are none",
                  rule.level, std::ceil(1 / rule.level)));
}

}  // namespace hdsim
