#include "methods/debiasing/westfall_young.h"

#include <algorithm>
#include <cmath>
#include <unordered_map>

#include "methods/core/distributions.h"
#include "methods/core/random.h"
#include "methods/core/wald.h"
#include "methods/kernels/kernels.h"
#include "support/base/parallel.h"

namespace hdsim {
namespace {

// Draws of the least p-value where every null hypothesis holds, negated and ascending. Drawing the
// noise, and not the estimates, needs no p x p matrix.
std::vector<double> negated_least_p_values(const Matrix& directions, Seed seed) {
  constexpr Index kBatches = 50;
  constexpr Index kBatchSize = 200;
  std::vector<double> draws(kBatches * kBatchSize);
  parallel_for("batches of null draws", kBatches, [&](Index batch, int) {
    const Matrix scores =
        cross_product(directions, Random(seed.with(batch)).normals(directions.rows(), kBatchSize));
    for (Index k = 0; k < kBatchSize; ++k)
      draws[batch * kBatchSize + k] = -two_sided_p_value(scores.col(k).cwiseAbs().maxCoeff());
  });
  std::sort(draws.begin(), draws.end());
  return draws;
}

}  // namespace

double share_at_least(const std::vector<double>& values, double observed) {
  if (std::isnan(observed)) return kMissing;
  const auto count = values.end() - std::lower_bound(values.begin(), values.end(), observed);
  return static_cast<double>(count + 1) / static_cast<double>(values.size() + 1);
}

void adjust_linear_estimates(Result& result, Adjustment adjustment, const Indices& nodes,
                             const Matrix& directions, Seed seed) {
  if (adjustment != Adjustment::westfall_young) return adjust_columns(result, adjustment);
  std::unordered_map<Index, Index> place_of;
  for (Index k = 0; k < std::ssize(nodes); ++k) place_of[nodes[k]] = k;
  Indices rows;
  Indices places;
  for (Index row = 0; row < result.size(); ++row) {
    const Term& term = result.terms()[row];
    if (term.kind != TermKind::column || std::isnan(result.get(row, Field::p_value))) continue;
    rows.push_back(row);
    places.push_back(place_of.at(term.first));
  }
  result.declare(Field::p_adjusted);
  if (rows.empty()) return;
  Matrix units = directions(Eigen::indexing::all, places);
  units.colwise().normalize();
  const std::vector<double> draws = negated_least_p_values(units, seed.with("westfall-young"));
  for (const Index row : rows)
    result.set(row, Field::p_adjusted, share_at_least(draws, -result.get(row, Field::p_value)));
}

}  // namespace hdsim
