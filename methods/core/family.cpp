#include "methods/core/family.h"

#include <algorithm>
#include <cmath>

#include "methods/core/exponential.h"
#include "methods/core/random.h"

namespace hdsim {
namespace {

template <std::size_t Count, typename Real>
void store_exponentials(const Real* from, Real sign, Real* to) {
  std::array<PackOf<Real>, Count> packs{};
  for (std::size_t k = 0; k < Count; ++k) packs[k] = sign * load(from + k * kLanesOf<Real>);
  exponentiate<Real>(packs);
  for (std::size_t k = 0; k < Count; ++k) store(to + k * kLanesOf<Real>, packs[k]);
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

template <typename Real>
void evaluate_family(Family family, const VectorOf<Real>& y, const VectorOf<Real>& predictor,
                     const VectorOf<Real>& weights, VectorOf<Real>& residual,
                     VectorOf<Real>& variance) {
  if (family == Family::gaussian) {
    residual = weights.cwiseProduct(y - predictor);
    variance = weights;
    return;
  }
  const Index length = y.size();
  const Real sign = family == Family::binomial ? -1 : 1;
  Index first = 0;
  for (; first + 4 * kLanesOf<Real> <= length; first += 4 * kLanesOf<Real>)
    store_exponentials<4>(predictor.data() + first, sign, variance.data() + first);
  for (; first < length; first += kLanesOf<Real>)
    store_exponentials<1>(predictor.data() + first, sign, variance.data() + first);
  if (family == Family::poisson) {
    residual = weights.cwiseProduct(y - variance);
    variance.array() *= weights.array();
    return;
  }
  for (Index i = 0; i < length; i += kLanesOf<Real>) {
    const PackOf<Real> weight = load(weights.data() + i);
    const PackOf<Real> observed = load(y.data() + i);
    // Both tails are formed directly: 1 - mean would round to zero near separation.
    const PackOf<Real> odds_against = load(variance.data() + i);
    const PackOf<Real> success = 1 / (1 + odds_against);
    const PackOf<Real> failure = odds_against * success;
    store(residual.data() + i, weight * (observed * failure - (1 - observed) * success));
    store(variance.data() + i, weight * success * failure);
  }
}

template void evaluate_family(Family, const Vector&, const Vector&, const Vector&, Vector&,
                              Vector&);
template void evaluate_family(Family, const VectorOf<float>&, const VectorOf<float>&,
                              const VectorOf<float>&, VectorOf<float>&, VectorOf<float>&);

}  // namespace hdsim
