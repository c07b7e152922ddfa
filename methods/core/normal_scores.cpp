#include "methods/core/normal_scores.h"

#include <cmath>

#include "methods/core/distributions.h"
#include "methods/kernels/kernels.h"
#include "support/base/execution.h"
#include "support/base/ordering.h"

namespace hdsim {
namespace {

Vector normal_scores(const Vector& values) {
  const Index n = values.size();
  const Indices order = descending_order(as_span(values));
  Vector scores(n);
  for (Index first = 0, end = 0; first < n; first = end) {
    while (end < n && values[order[end]] == values[order[first]]) ++end;
    const double rank_from_top = static_cast<double>(first + 1 + end) / 2;
    const double score = upper_quantile(rank_from_top / static_cast<double>(n + 1));
    for (Index k = first; k < end; ++k) scores[order[k]] = score;
  }
  const double squares = (scores.array() - scores.mean()).square().sum();
  if (squares > 0) scores /= std::sqrt(squares / static_cast<double>(n - 1));
  return scores;
}

}  // namespace

Dataset with_normal_scores(const Dataset& given) {
  validate_predictors(given);
  Dataset data = given.dense();
  for (Index j = 0; j < data.column_count(); ++j) {
    check_cancelled();
    data.x.col(j) = normal_scores(data.x.col(j));
  }
  data.design_cache.reset();
  return data;
}

}  // namespace hdsim
