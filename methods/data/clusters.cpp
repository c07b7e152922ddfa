#include "methods/data/clusters.h"

#include <cmath>

#include <fmt/format.h>

#include "support/base/require.h"

namespace hdsim {

bool needs_robust_errors(const Dataset& data) {
  return !data.clusters.empty() ||
         (data.weights.size() > 0 && data.weight_kind == WeightKind::sampling);
}

double cluster_df(const Dataset& data) {
  return needs_robust_errors(data) ? static_cast<double>(Units(data).count() - 1) : kInfinity;
}

Matrix cluster_terms(const Units& units, const Matrix& influences) {
  const auto count = static_cast<double>(units.count());
  Matrix sums = Matrix::Zero(units.count(), influences.cols());
  for (Index k = 0; k < sums.cols(); ++k) {
    for (Index i = 0; i < influences.rows(); ++i) sums(units.unit_at(i), k) += influences(i, k);
    sums.col(k).array() -= sums.col(k).mean();
  }
  return std::sqrt(count / (count - 1)) * sums;
}

void require_enough_clusters(const Dataset& data, const InferenceOptions& inference) {
  if (data.clusters.empty()) return;
  const Index count = Units(data).count();
  require(count >= 3, "standard errors need at least 3 clusters, but there are {}", count);
  for (const Hypothesis& hypothesis : inference.hypotheses) {
    require(hypothesis.contrasts.rows() < count,
            "the hypothesis '{}' has {} equations, but {} clusters can test at most {}",
            hypothesis.label, hypothesis.contrasts.rows(), count, count - 1);
  }
}

void tell_of_clusters(const Dataset& data, Result& result) {
  constexpr Index kAmpleClusters = 30;
  if (!needs_robust_errors(data)) return;
  const Index count = Units(data).count();
  result.note(fmt::format(
      "standard errors allow for {}, with t on {} degrees of freedom",
      data.clusters.empty() ? "the sampling weights" : fmt::format("{} clusters", count),
      count - 1));
  if (!data.clusters.empty() && count < kAmpleClusters)
    result.warn(fmt::format("with only {} clusters, intervals can be too short", count));
}

}  // namespace hdsim
