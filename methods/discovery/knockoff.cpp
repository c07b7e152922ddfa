#include <cmath>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "methods/core/design_cache.h"
#include "methods/discovery/knockoff_sampler.h"
#include "methods/discovery/thresholds.h"
#include "methods/solvers/cross_validation.h"
#include "support/base/ordering.h"
#include "support/base/require.h"

namespace hdsim {
namespace {

KnockoffSampler known_sampler(const Dataset& data, const Indices& varying,
                              const KnockoffOptions& options) {
  const Matrix& covariance = options.covariance;
  require(covariance.rows() == covariance.cols() && varying.back() < covariance.cols(),
          "the covariance does not cover the column '{}'", data.names[varying.back()]);
  const Vector units = covariance.diagonal()(varying).cwiseSqrt().cwiseInverse();
  const auto law = cached<KnockoffLaw>(
      options.covariance_cache.get(), fmt::format("{}", fmt::join(varying, " ")), [&] {
        return KnockoffLaw(units.asDiagonal() * covariance(varying, varying) * units.asDiagonal());
      });
  return {chosen_columns(data.predictors(), varying)->matrix() * units.asDiagonal(), *law};
}

}  // namespace

Result knockoff_selection(const Dataset& data, const KnockoffOptions& options, Seed seed) {
  validate(data);
  refuse_survival(data, "knockoff");
  const Design design(data);
  const Indices varying = design.varying();
  require(!varying.empty(), "every column is constant");
  const Index p = design.columns();
  Matrix both = Matrix::Zero(design.rows(), 2 * p);
  both.leftCols(p) = design.standardised();
  const bool known = options.covariance.size() > 0;
  const auto sampler =
      known ? std::make_shared<KnockoffSampler>(known_sampler(data, varying, options))
            : cached<KnockoffSampler>(data.design_cache.get(), "knockoff", [&] {
                return KnockoffSampler(both(Eigen::indexing::all, varying));
              });
  both.rightCols(p)(Eigen::indexing::all, varying) = sampler->draw(seed.with("knockoffs"));
  // A forced column is not tested, so it needs no knockoff.
  for (const Index j : data.forced) both.col(p + j).setZero();
  const Design doubled(both);
  Subdesign all(doubled);
  PenalisedProblem problem{.response = Response(data)};
  problem.set_factor(data.forced, 0, 2 * p);
  const TunedFit lasso = tune_and_fit(all, problem, options.lambda, seed);
  Vector statistics = Vector::Zero(p);
  for (std::size_t k = 0; k < lasso.fit.columns.size(); ++k) {
    const Index j = lasso.fit.columns[k];
    statistics[j % p] += (j < p ? 1 : -1) * std::abs(lasso.fit.values[k]);
  }
  statistics(data.forced).setZero();
  const double threshold = fdr_threshold(statistics, options.fdr);
  Result result = selection_table(data, design, Field::importance, statistics, threshold);
  lasso.tell(result);
  result.note(
      fmt::format("the correlations are shrunk by {:.2f}, and a column's with its knockoff is "
                  "{:.2f} on average",
                  sampler->shrinkage(), 1 - sampler->s().mean()));
  if (!known && std::ssize(varying) > design.rows()) {
    result.warn(
        "the guarantee needs the columns' true covariance, and with more columns than "
        "rows its estimate is poor; among strongly correlated columns the false discovery rate can "
        "then be above its level");
  }
  note_empty_selection(options.fdr, threshold, result);
  return result;
}

}  // namespace hdsim
