#include "methods/bayesian/polya_gamma.h"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "methods/core/distributions.h"

namespace hdsim {
namespace {

// The proposal is inverse Gaussian below this point, and exponential above it.
constexpr double kJoin = 0.64;
constexpr double kHalfTurn = std::numbers::pi;

double exponential_draw(Random& random) { return -std::log1p(-random.uniform()); }

// Inverse Gaussian with mean 1 / z and shape 1, given that it is below kJoin.
double small_inverse_gaussian(double z, Random& random) {
  while (z < 1 / kJoin) {
    const double first = exponential_draw(random);
    if (first * first > 2 * exponential_draw(random) / kJoin) continue;
    const double x = kJoin / ((1 + kJoin * first) * (1 + kJoin * first));
    if (random.uniform() <= std::exp(-z * z * x / 2)) return x;
  }
  while (true) {
    const double spread = std::pow(random.normal(), 2) / z;
    const double low = 1 / (z * (1 + spread / 2 + std::sqrt(spread + spread * spread / 4)));
    const double x = random.uniform() * (1 + z * low) <= 1 ? low : 1 / (z * z * low);
    if (x < kJoin) return x;
  }
}

// The density is an alternating series, whose partial sums bound it from either side in turn.
bool series_accepts(double x, double uniform) {
  const double decay = x < kJoin ? 2 / x : kHalfTurn * kHalfTurn * x / 2;
  double sum = 1;
  for (int k = 1;; ++k) {
    const double term = (2 * k + 1) * std::exp(-decay * k * (k + 1));
    sum += k % 2 == 1 ? -term : term;
    if (k % 2 == 1 ? uniform <= sum : uniform > sum) return k % 2 == 1;
  }
}

}  // namespace

double polya_gamma(double tilt, Random& random) {
  const double z = std::abs(tilt) / 2;
  const double rate = kHalfTurn * kHalfTurn / 8 + z * z / 2;
  // Both masses are multiplied by exp(z), so that neither underflows for a large tilt.
  const double above = kHalfTurn / (2 * rate) * std::exp(z - rate * kJoin);
  const double root = std::sqrt(kJoin);
  const double below = 2 * (normal_cdf((kJoin * z - 1) / root) +
                            std::exp(std::min(2 * z, 600.0)) * normal_cdf(-(kJoin * z + 1) / root));
  while (true) {
    const double x = random.uniform() * (above + below) < above
                         ? kJoin + exponential_draw(random) / rate
                         : small_inverse_gaussian(z, random);
    if (series_accepts(x, random.uniform())) return x / 4;
  }
}

}  // namespace hdsim
