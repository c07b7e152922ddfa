#include <algorithm>
#include <cmath>

#include "methods/core/random.h"
#include "methods/families/family_from_formulas.h"

namespace hdsim {
namespace {

constexpr FamilyTraits kPoissonTraits{
    .requirement = "a Poisson count must be a whole number, 0 or more",
    .counts = true,
    // This is far above any count, and the square of its mean does not overflow.
    .most_held_out = 100,
    // A full step from a mean that is far too low would overshoot by many powers of ten.
    .most_rise = 5};

class PoissonFamily final : public FamilyFromFormulas<PoissonFamily> {
 public:
  PoissonFamily() : FamilyFromFormulas(kPoissonTraits) {}

  [[nodiscard]] bool allows(double y) const override { return y >= 0 && y == std::floor(y); }
  [[nodiscard]] double link(double mean) const override {
    return std::log(std::max(mean, kEdgeOfMean));
  }
  [[nodiscard]] double mean(double predictor) const override { return std::exp(predictor); }
  [[nodiscard]] double variance(double mean) const override { return mean; }
  [[nodiscard]] double draw(double predictor, Random& random) const override {
    return random.poisson(mean(predictor));
  }

  static double unit_deviance(double y, double predictor) {
    return 2 * ((y > 0 ? y * (std::log(y) - predictor) : 0) - y + std::exp(predictor));
  }

  template <typename Real>
  static void evaluate_rows(const VectorOf<Real>& y, const VectorOf<Real>& predictor,
                            const VectorOf<Real>& weights, VectorOf<Real>& residual,
                            VectorOf<Real>& variance) {
    exponentiate_all<Real>(predictor, 1, variance);
    residual = weights.cwiseProduct(y - variance);
    variance.array() *= weights.array();
  }
};

}  // namespace

const ResponseFamily& poisson_family() {
  static const PoissonFamily kFamily;
  return kFamily;
}

}  // namespace hdsim
