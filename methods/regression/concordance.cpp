#include <algorithm>
#include <vector>

#include "methods/data/risk_sets.h"
#include "methods/regression/prediction.h"
#include "support/base/require.h"

namespace hdsim {
namespace {

/// A Fenwick tree, which sums the weights below a rank in logarithmic time.
class WeightsByRank {
 public:
  explicit WeightsByRank(Index ranks) : sums_(ranks + 1) {}

  void add(Index rank, double weight) {
    for (Index k = rank + 1; k < std::ssize(sums_); k += k & -k) sums_[k] += weight;
  }

  /// Forgets every sum that holds this rank, which is quicker than clearing them all.
  void clear(Index rank) {
    for (Index k = rank + 1; k < std::ssize(sums_); k += k & -k) sums_[k] = 0;
  }

  [[nodiscard]] double below(Index rank) const {
    double sum = 0;
    for (Index k = rank; k > 0; k -= k & -k) sum += sums_[k];
    return sum;
  }

 private:
  std::vector<double> sums_;
};

}  // namespace

double concordance(const Dataset& rows, const Vector& predictor) {
  const Index n = rows.y.size();
  require(rows.events.size() == n && predictor.size() == n,
          "concordance needs a time, a status and a prediction for each row");
  if (predictor.hasNaN()) return kMissing;
  const RiskSets sets(rows.y, rows.events, rows.strata, rows.ties);
  std::vector<double> sorted(predictor.begin(), predictor.end());
  std::sort(sorted.begin(), sorted.end());
  Indices ranks;
  std::vector<double> weights;
  for (const Index row : sets.order()) {
    ranks.push_back(std::lower_bound(sorted.begin(), sorted.end(), predictor[row]) -
                    sorted.begin());
    weights.push_back(rows.weights.size() > 0 ? rows.weights[row] : 1);
  }

  WeightsByRank later(n);
  Index cleared = 0;
  double score = 0;
  double pairs = 0;
  for (const RiskSets::Step& step : sets.steps()) {
    for (; step.opens_stratum && cleared < step.first; ++cleared) later.clear(ranks[cleared]);
    for (Index k = step.first; k < step.first_event; ++k) later.add(ranks[k], weights[k]);
    for (Index k = step.first_event; k < step.end; ++k) {
      score += weights[k] * (later.below(ranks[k]) + later.below(ranks[k] + 1)) / 2;
      pairs += weights[k] * later.below(n);
    }
    for (Index k = step.first_event; k < step.end; ++k) later.add(ranks[k], weights[k]);
  }
  return pairs > 0 ? score / pairs : kMissing;
}

}  // namespace hdsim
