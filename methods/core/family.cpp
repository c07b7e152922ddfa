#include "methods/core/family.h"

#include <algorithm>
#include <cmath>

#include "methods/core/random.h"
#include "methods/core/simd.h"

namespace hdsim {
namespace {

template <std::size_t Count>
void store_exponentials(const double* from, double sign, double* to) {
  std::array<Pack, Count> packs{};
  for (std::size_t k = 0; k < Count; ++k) packs[k] = sign * load(from + k * kLanes);
  exponentiate(packs);
  for (std::size_t k = 0; k < Count; ++k) store(to + k * kLanes, packs[k]);
}

}  // namespace

std::string_view family_name(Family family) {
  if (family == Family::gaussian) return "gaussian";
  return family == Family::binomial ? "binomial" : "poisson";
}

double link(Family family, double mean) {
  constexpr double kEdge = 1e-5;
  if (family == Family::gaussian) return mean;
  if (family == Family::poisson) return std::log(std::max(mean, kEdge));
  const double probability = std::clamp(mean, kEdge, 1 - kEdge);
  return std::log(probability / (1 - probability));
}

double inverse_link(Family family, double predictor) {
  if (family == Family::gaussian) return predictor;
  return family == Family::poisson ? std::exp(predictor) : 1 / (1 + std::exp(-predictor));
}

double unit_deviance(Family family, double y, double predictor) {
  if (family == Family::gaussian) return (y - predictor) * (y - predictor);
  if (family == Family::poisson) {
    return 2 * ((y > 0 ? y * (std::log(y) - predictor) : 0) - y + std::exp(predictor));
  }
  const double against = y > 0 ? -predictor : predictor;
  return 2 * (std::max(against, 0.0) + std::log1p(std::exp(-std::abs(against))));
}

double draw_discrete(Family family, double predictor, Random& random) {
  const double mean = inverse_link(family, predictor);
  if (family == Family::poisson) return random.poisson(mean);
  return random.uniform() < mean ? 1 : 0;
}

void evaluate_family(Family family, const Vector& y, const Vector& predictor, const Vector& weights,
                     Vector& residual, Vector& variance) {
  if (family == Family::gaussian) {
    residual = weights.cwiseProduct(y - predictor);
    variance = weights;
    return;
  }
  const Index length = y.size();
  const double sign = family == Family::binomial ? -1 : 1;
  Index first = 0;
  for (; first + 4 * kLanes <= length; first += 4 * kLanes)
    store_exponentials<4>(predictor.data() + first, sign, variance.data() + first);
  for (; first < length; first += kLanes)
    store_exponentials<1>(predictor.data() + first, sign, variance.data() + first);
  if (family == Family::poisson) {
    residual = weights.cwiseProduct(y - variance);
    variance.array() *= weights.array();
    return;
  }
  for (Index i = 0; i < length; i += kLanes) {
    const Pack weight = load(weights.data() + i);
    const Pack observed = load(y.data() + i);
    // Both tails are formed directly: 1 - mean would round to zero near separation.
    const Pack odds_against = load(variance.data() + i);
    const Pack success = 1.0 / (1.0 + odds_against);
    const Pack failure = odds_against * success;
    store(residual.data() + i, weight * (observed * failure - (1.0 - observed) * success));
    store(variance.data() + i, weight * success * failure);
  }
}

}  // namespace hdsim
