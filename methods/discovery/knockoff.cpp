#include <cmath>

#include "methods/core/design_cache.h"
#include "methods/discovery/knockoff_sampler.h"
#include "methods/discovery/thresholds.h"
#include "methods/solvers/cross_validation.h"
#include "support/base/ordering.h"
#include "support/base/require.h"

namespace hdsim {

Result knockoff_selection(const Dataset& data, const KnockoffOptions& options, Seed seed) {
  validate(data);
  const Design design(data.x);
  const Indices varying = design.varying();
  require(!varying.empty(), "every column is constant");
  const Index p = design.columns();
  Matrix both = Matrix::Zero(design.rows(), 2 * p);
  both.leftCols(p) = standardised(data.x);
  const auto sampler = cached<KnockoffSampler>(data.design_cache.get(), "knockoff", [&] {
    return KnockoffSampler(both(Eigen::indexing::all, varying));
  });
  both.rightCols(p)(Eigen::indexing::all, varying) = sampler->draw(seed.with("knockoffs"));
  // A forced column is not tested, so it needs no knockoff.
  for (const Index j : data.forced) both.col(p + j).setZero();
  const Design doubled(both);
  Subsample all(doubled);
  PenalisedProblem problem{.family = data.family, .y = data.y, .offset = data.offset};
  problem.set_weight(data.forced, 0, 2 * p);
  const TunedFit lasso = tune_and_fit(all, problem, options.lambda, seed);
  Vector statistics = Vector::Zero(p);
  for (std::size_t k = 0; k < lasso.fit.columns.size(); ++k) {
    const Index j = lasso.fit.columns[k];
    statistics[j % p] += (j < p ? 1 : -1) * std::abs(lasso.fit.values[k]);
  }
  statistics(data.forced).setZero();
  const double threshold = fdr_threshold(statistics, options.fdr);
  Result result = selection_table(data, design, Field::importance, statistics, threshold);
  result.note(lasso.note);
  result.note(
      fmt::format("the correlations are shrunk by {:.2f}, and a column's with its knockoff is "
                  "{:.2f} on average",
                  sampler->shrinkage(), 1 - sampler->s().mean()));
  note_empty_selection(options.fdr, threshold, result);
  return result;
}

}  // namespace hdsim
