#include "methods/core/family.h"

#include <algorithm>
#include <cmath>

#include "methods/core/random.h"

namespace hdsim {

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
  for (Index i = 0; i < y.size(); i += kLanes) {
    const Pack weight = load(weights.data() + i);
    const Pack observed = load(y.data() + i);
    const Pack eta = load(predictor.data() + i);
    if (family == Family::binomial) {
      // Both tails are formed directly: 1 - mean would round to zero near separation.
      const Pack odds_against = pack_exp(-eta);
      const Pack success = 1.0 / (1.0 + odds_against);
      const Pack failure = odds_against * success;
      store(residual.data() + i, weight * (observed * failure - (1.0 - observed) * success));
      store(variance.data() + i, weight * success * failure);
    } else {
      const Pack mean = pack_inverse_link(family, eta);
      store(residual.data() + i, weight * (observed - mean));
      store(variance.data() + i, family == Family::poisson ? weight * mean : weight);
    }
  }
}

}  // namespace hdsim
