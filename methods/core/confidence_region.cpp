#include "methods/core/confidence_region.h"

#include <cmath>

#include <boost/math/distributions/chi_squared.hpp>

#include "methods/kernels/inverse_factor.h"
#include "support/base/ordering.h"
#include "support/base/require.h"

namespace hdsim {

void add_confidence_region(Result& result, double confidence) {
  Indices columns;
  Indices pairs;
  for (Index row = 0; row < result.size(); ++row) {
    const Term& term = result.terms()[row];
    if (term.kind == TermKind::column) columns.push_back(term.first);
    if (term.kind == TermKind::pair) pairs.push_back(row);
  }
  require(!pairs.empty(), "a confidence region needs a subvector");
  const Index size = std::ssize(columns);
  Matrix covariance(size, size);
  for (const Index row : pairs) {
    const Index a = position_of(columns, result.terms()[row].first);
    const Index b = position_of(columns, result.terms()[row].second);
    covariance(a, b) = covariance(b, a) = result.get(row, Field::covariance);
  }
  const bool exists = covariance.allFinite() && InverseFactor::of(covariance).size() == size;
  const double bound = exists ? boost::math::quantile(
                                    boost::math::chi_squared(static_cast<double>(size)), confidence)
                              : kMissing;
  for (const Index row : pairs) result.set(row, Field::statistic, bound);
  for (Index row = 0; row < result.size(); ++row) {
    if (result.terms()[row].kind != TermKind::column) continue;
    const double reach = std::sqrt(bound) * result.get(row, Field::se);
    result.set(row, Field::lower, result.get(row, Field::estimate) - reach);
    result.set(row, Field::upper, result.get(row, Field::estimate) + reach);
    if (!exists && !result.terms()[row].flags.any()) result.flag(row, Flag::zero_variance);
  }
  if (!exists) {
    result.warn(
        "the subvector's covariance is missing or singular, so there is no confidence region");
    return;
  }
  result.note(
      fmt::format("the {:g}% confidence region holds every beta with (estimate - beta)' "
                  "inverse(covariance) (estimate - beta) at most {:.4g}; lower and upper "
                  "are its extents, so they hold for all {} columns at once",
                  100 * confidence, bound, size));
}

}  // namespace hdsim
