#include "methods/loco/importance.h"

#include <cmath>

#include "support/base/ordering.h"
#include "support/base/require.h"

namespace hdsim {

void add_importance(Result& result, std::optional<Index> keep, double threshold) {
  require(threshold >= 0 && keep.value_or(0) >= 0, "keep and threshold must be 0 or more");
  std::vector<double> shares = result.fields().at(Field::statistic);
  double total = 0;
  for (const double value : shares) total += std::isnan(value) ? 0 : value;
  for (Index row = 0; row < result.size(); ++row) {
    if (total > 0) shares[row] /= total;
    result.set(row, Field::importance, shares[row]);
    result.set(row, Field::selected, 0);
  }
  for (const Index row : largest(shares, keep.value_or(result.size()), threshold))
    result.set(row, Field::selected, 1);
}

}  // namespace hdsim
