#include "methods/splitting/ssglm.h"

#include <algorithm>
#include <cmath>

#include "methods/families/family.h"
#include "methods/splitting/one_split.h"
#include "methods/splitting/smoothing.h"
#include "support/base/require.h"

namespace hdsim {
namespace {

SmoothingScheme half_sampling(const Dataset& data, const SsglmOptions& options) {
  validate(data);
  require(options.split > 0 && options.split < 1, "split is {}; it must lie between 0 and 1",
          options.split);
  const auto n = static_cast<double>(data.rows());
  const double drawn = std::floor(options.split * n + 1e-9);
  return {.resamples = options.resamples.value_or(std::max<Index>(500, 2 * data.rows())),
          .drawn = static_cast<Index>(drawn),
          .jackknife_factor = n * (n - 1) / ((n - drawn) * (n - drawn)),
          .correction_factor = n * drawn / (n - drawn)};
}

Index published_limit(const SelectorOptions& selector, Index estimation_rows) {
  const auto drawn = static_cast<double>(estimation_rows);
  // A tuned or given penalty sets the size itself; its cap only keeps the partial fits solvable.
  const bool sized_by_cap =
      selector.lambda.rule == LambdaRule::path || selector.kind == SelectorKind::sis ||
      selector.kind == SelectorKind::loco || selector.kind == SelectorKind::boosting;
  return static_cast<Index>(sized_by_cap ? std::max(1.0, drawn / (3 * std::log(drawn)))
                                         : drawn / 2);
}

// Each column of a partial fit needs four rows that tell something: any rows of a Gaussian
// response, but only the rarer class of a binary one, and few of the zeros among counts.
Index calibrated_limit(const Dataset& data, double drawn) {
  const ResponseFamily& family = family_of(data.family);
  const double nonzero = (data.y.array() != 0).cast<double>().mean();
  const double telling = family.has_classes ? std::min(nonzero, 1 - nonzero)
                         : family.counts    ? std::min(2 * nonzero, 1.0)
                                            : 1;
  // The second bound, three times the published method's, keeps large samples affordable.
  const double most = std::min(telling * drawn / 4, drawn / std::log(drawn));
  // A missed signal biases its neighbours however small the sample, and least squares stays
  // unbiased with few rows to a column. These bounds came from simulations on correlated genes.
  const double least = family.linear ? std::min(15.0, 0.45 * drawn) : std::min(3.0, drawn / 4);
  return static_cast<Index>(std::max(most, least));
}

}  // namespace

Result ssglm(const Dataset& data, const SsglmOptions& options, Seed seed) {
  SmoothingScheme scheme = half_sampling(data, options);
  const Index limit = published_limit(options.selector, scheme.drawn);
  scheme.default_limit = [limit](Index) { return limit; };
  scheme.variance = options.variance;
  scheme.average = options.average;
  return smooth(data, scheme, options.selector, options.inference, seed);
}

Result ssglm_once(const Dataset& data, const SsglmOptions& options, Seed seed) {
  const Index drawn = half_sampling(data, options).drawn;
  SelectorOptions selector = options.selector;
  selector.max_selected = selector.max_selected.value_or(published_limit(selector, drawn));
  return estimate_on_one_split(data, Response(data), drawn, selector, options.inference, seed);
}

Result ssglm_calibrated(const Dataset& data, const SsglmOptions& options, Seed seed) {
  SmoothingScheme scheme = half_sampling(data, options);
  const Index limit = calibrated_limit(data, static_cast<double>(scheme.drawn));
  scheme.default_limit = [limit](Index) { return limit; };
  scheme.variance = Variance::corrected;
  scheme.calibrated = true;
  // A small sample misses signals, which already draws logistic coefficients towards zero. With the
  // whole penalty on top, 35 rows covered strong signals only half the time.
  constexpr double kRowsForWholePenalty = 100;
  if (family_of(data.family).has_classes)
    scheme.firth_share =
        std::min(std::pow(static_cast<double>(scheme.drawn) / kRowsForWholePenalty, 2), 1.0);
  return smooth(data, scheme, options.selector, options.inference, seed);
}

}  // namespace hdsim
