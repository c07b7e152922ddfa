#include <algorithm>
#include <cmath>

#include "methods/core/random.h"
#include "methods/families/family_from_formulas.h"

namespace hdsim {
namespace {

constexpr FamilyTraits kGaussianTraits{.requirement = "a Gaussian response must be finite",
                                       .linear = true};

class GaussianFamily final : public FamilyFromFormulas<GaussianFamily> {
 public:
  GaussianFamily() : FamilyFromFormulas(kGaussianTraits) {}

  [[nodiscard]] bool allows(double y) const override { return std::isfinite(y); }
  [[nodiscard]] double link(double mean) const override { return mean; }
  [[nodiscard]] double mean(double predictor) const override { return predictor; }
  [[nodiscard]] double variance(double /*mean*/) const override { return 1; }
  [[nodiscard]] double draw(double predictor, Random& random) const override {
    return predictor + random.normal();
  }

  static double unit_deviance(double y, double predictor) {
    return (y - predictor) * (y - predictor);
  }

  template <typename Real>
  static void evaluate_rows(const VectorOf<Real>& y, const VectorOf<Real>& predictor,
                            const VectorOf<Real>& weights, VectorOf<Real>& residual,
                            VectorOf<Real>& variance) {
    residual = weights.cwiseProduct(y - predictor);
    variance = weights;
  }
};

}  // namespace

const ResponseFamily& gaussian_family() {
  static const GaussianFamily kFamily;
  return kFamily;
}

}  // namespace hdsim
