#include <algorithm>
#include <cmath>

#include "methods/families/family.h"
#include "methods/families/family_from_formulas.h"
#include "support/base/require.h"

namespace hdsim {
namespace {

constexpr FamilyTraits kCoxTraits{
    .requirement = "a survival time must be 0 or more",
    // Coefficients run off to infinity as a fit comes to order the times perfectly.
    .saturated_share = 0.02,
    .survival = true};

// The mean is the relative hazard. Whatever would treat rows one by one is refused, so that no
// code for a GLM can fit survival times by accident.
class CoxFamily final : public ResponseFamily {
 public:
  CoxFamily() : ResponseFamily(kCoxTraits) {}

  [[nodiscard]] bool allows(double y) const override { return y >= 0; }
  [[nodiscard]] double link(double mean) const override {
    return std::log(std::max(mean, kEdgeOfMean));
  }
  [[nodiscard]] double mean(double predictor) const override { return std::exp(predictor); }
  [[nodiscard]] double variance(double mean) const override { return mean; }

  [[nodiscard]] double draw(double /*predictor*/, Random& /*random*/) const override { decline(); }
  [[nodiscard]] double deviance(const Eigen::Ref<const Vector>& /*y*/,
                                const Eigen::Ref<const Vector>& /*predictor*/,
                                const Vector& /*weights*/) const override {
    decline();
  }
  void evaluate(const Vector& /*y*/, const Vector& /*predictor*/, const Vector& /*weights*/,
                Vector& /*residual*/, Vector& /*variance*/) const override {
    decline();
  }
  void evaluate(const VectorOf<float>& /*y*/, const VectorOf<float>& /*predictor*/,
                const VectorOf<float>& /*weights*/, VectorOf<float>& /*residual*/,
                VectorOf<float>& /*variance*/) const override {
    decline();
  }

 private:
  [[noreturn]] static void decline() { refuse("this method does not take the family cox"); }
};

}  // namespace

const ResponseFamily& cox_family() {
  static const CoxFamily kFamily;
  return kFamily;
}

}  // namespace hdsim
