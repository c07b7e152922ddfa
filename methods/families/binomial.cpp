#include <algorithm>
#include <cmath>

#include "methods/core/random.h"
#include "methods/families/family_from_formulas.h"

namespace hdsim {
namespace {

constexpr FamilyTraits kBinomialTraits{
    .requirement = "a binomial response must be 0 or 1",
    .has_classes = true,
    // These hold a probability within 1e-5 of 0 and 1, as glmnet does.
    .least_held_out = -11.512915,
    .most_held_out = 11.512915,
    // Unpenalised coefficients run off to infinity as the deviance nears zero. Breheny and Huang's
    // (2011) program ends its path at such a share too.
    .saturated_share = 0.02};

class BinomialFamily final : public FamilyFromFormulas<BinomialFamily> {
 public:
  BinomialFamily() : FamilyFromFormulas(kBinomialTraits) {}

  [[nodiscard]] bool allows(double y) const override { return y == 0 || y == 1; }
  [[nodiscard]] double link(double mean) const override {
    const double probability = std::clamp(mean, kEdgeOfMean, 1 - kEdgeOfMean);
    return std::log(probability / (1 - probability));
  }
  [[nodiscard]] double mean(double predictor) const override {
    return 1 / (1 + std::exp(-predictor));
  }
  [[nodiscard]] double variance(double mean) const override { return mean * (1 - mean); }
  [[nodiscard]] double draw(double predictor, Random& random) const override {
    return random.uniform() < mean(predictor) ? 1 : 0;
  }

  static double unit_deviance(double y, double predictor) {
    const double against = y > 0 ? -predictor : predictor;
    return 2 * (std::max(against, 0.0) + std::log1p(std::exp(-std::abs(against))));
  }

  template <typename Real>
  static void evaluate_rows(const VectorOf<Real>& y, const VectorOf<Real>& predictor,
                            const VectorOf<Real>& weights, VectorOf<Real>& residual,
                            VectorOf<Real>& variance) {
    exponentiate_all<Real>(predictor, -1, variance);
    for (Index i = 0; i < y.size(); i += kLanesOf<Real>) {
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
};

}  // namespace

const ResponseFamily& binomial_family() {
  static const BinomialFamily kFamily;
  return kFamily;
}

}  // namespace hdsim
