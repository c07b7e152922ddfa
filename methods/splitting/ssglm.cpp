#include "methods/splitting/ssglm.h"

#include <algorithm>
#include <cmath>

#include "methods/data/resampling.h"
#include "methods/families/family.h"
#include "methods/splitting/one_split.h"
#include "methods/splitting/smoothing.h"
#include "support/base/require.h"

namespace hdsim {
namespace {

SmoothingScheme half_sampling(const Dataset& data, const SsglmOptions& options,
                              const Takes& takes = {}) {
  validate(data, takes);
  require(options.split > 0 && options.split < 1, "split is {}; it must lie between 0 and 1",
          options.split);
  const auto n = static_cast<double>(Units(data).count());
  const double drawn = std::floor(options.split * n + 1e-9);
  return {.resamples = options.resamples.value_or(std::max<Index>(500, 2 * data.rows())),
          .drawn = static_cast<Index>(drawn),
          .jackknife_factor = n * (n - 1) / ((n - drawn) * (n - drawn)),
          .correction_factor = n * drawn / (n - drawn)};
}

// How many equally weighted rows the drawn units are worth, on average.
double effective_rows(const Dataset& data, Index drawn) {
  auto rows = static_cast<double>(data.rows());
  if (data.weights.size() > 0) {
    const Vector weights = data.weights / data.weights.maxCoeff();
    rows = weights.sum() * weights.sum() / weights.squaredNorm();
  }
  return std::max(rows * static_cast<double>(drawn) / static_cast<double>(Units(data).count()),
                  3.0);
}

Index published_limit(const Dataset& data, const SelectorOptions& selector, Index drawn_units) {
  const double drawn = effective_rows(data, drawn_units);
  const double telling = data.family == Family::cox ? data.events.mean() : 1;
  // A tuned or given penalty sets the size itself; its cap only keeps the partial fits solvable.
  const bool sized_by_cap =
      selector.lambda.rule == LambdaRule::path || selector.kind == SelectorKind::sis ||
      selector.kind == SelectorKind::loco || selector.kind == SelectorKind::boosting;
  return static_cast<Index>(sized_by_cap ? std::max(1.0, drawn / (3 * std::log(drawn)))
                                         : telling * drawn / 2);
}

// Each column of a partial fit needs four rows that tell something: any rows of a Gaussian
// response, but only the rarer class of a binary one, few of the zeros among counts, and the events
// among survival times.
Index calibrated_limit(const Dataset& data, double drawn) {
  const ResponseFamily& family = family_of(data.family);
  const double nonzero = (data.y.array() != 0).cast<double>().mean();
  const double telling = family.survival      ? data.events.mean()
                         : family.has_classes ? std::min(nonzero, 1 - nonzero)
                         : family.counts      ? std::min(2 * nonzero, 1.0)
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
  SmoothingScheme scheme = half_sampling(data, options, kWeightsAndClusters);
  const Index limit = published_limit(data, options.selector, scheme.drawn);
  scheme.default_limit = [limit](Index) { return limit; };
  scheme.variance = options.variance;
  scheme.average = options.average;
  return smooth(data, scheme, options.selector, options.inference, seed);
}

Result ssglm_once(const Dataset& data, const SsglmOptions& options, Seed seed) {
  const Index drawn = half_sampling(data, options).drawn;
  SelectorOptions selector = options.selector;
  selector.max_selected = selector.max_selected.value_or(published_limit(data, selector, drawn));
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
  // A Cox fit of k columns to n rows with d events is too large by about k / sqrt(n d), which
  // averaging does not cure. The rule is empirical.
  if (data.family == Family::cox)
    scheme.excess_per_column =
        1 / (static_cast<double>(scheme.drawn) * std::sqrt(data.events.mean()));
  return smooth(data, scheme, options.selector, options.inference, seed);
}

}  // namespace hdsim
