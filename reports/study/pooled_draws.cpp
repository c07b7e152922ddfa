#include "reports/study/pooled_draws.h"

#include <algorithm>
#include <cmath>

namespace hdsim {
namespace {

// A standard deviation of few normal values is too small, and averaging draws would not mend that.
Measured without_small_sample_bias(Measured draw) {
  if (draw.measure != "empirical_se" || draw.replicates < 2) return draw;
  const double freedom = static_cast<double>(draw.replicates - 1);
  const double expected = 1 - 1 / (4 * freedom) + 1 / (32 * freedom * freedom);
  draw.value /= expected;
  draw.mcse /= expected;
  return draw;
}

}  // namespace

PooledDraws pool_draws(const std::vector<Measured>& draws) {
  PooledDraws pooled{.mean = draws[0]};
  if (draws.size() == 1) return pooled;
  Measured& mean = pooled.mean;
  mean.replicates = mean.failed = mean.failed_fits = 0;
  std::vector<double> values;
  double sum = 0;
  double sum_variance = 0;
  double own_variances = 0;
  for (const Measured& given : draws) {
    const Measured draw = without_small_sample_bias(given);
    mean.replicates += draw.replicates;
    mean.failed += draw.failed;
    mean.failed_fits += draw.failed_fits;
    if (draw.replicates == 0) continue;
    const auto count = static_cast<double>(draw.replicates);
    // A rate's usual error divides by the count, and so is too small as well.
    const double variance = draw.mcse * draw.mcse * (draw.binomial ? count / (count - 1) : 1);
    values.push_back(draw.value);
    sum += count * draw.value;
    sum_variance += count * count * variance;
    own_variances += variance;
    mean.binomial = draw.binomial;
  }
  if (values.empty()) return pooled;
  mean.value = sum / static_cast<double>(mean.replicates);
  mean.mcse = std::sqrt(sum_variance) / static_cast<double>(mean.replicates);
  const auto count = static_cast<double>(values.size());
  const double excess = std::pow(mean_and_error(values).mcse, 2) * count - own_variances / count;
  pooled.spread = {.draws = std::ssize(values),
                   .sd = excess > 0 ? std::sqrt(excess) : 0,
                   .least = std::ranges::min(values),
                   .greatest = std::ranges::max(values)};
  return pooled;
}

}  // namespace hdsim
