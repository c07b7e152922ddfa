#pragma once

// All that the methods know of a response's distribution. Each family has its canonical link, and a
// file of its own beside this one.

#include <string_view>

#include "methods/core/family_names.h"
#include "methods/core/matrix.h"

namespace hdsim {

class Random;

struct FamilyTraits {
  /// What a valid response is, as in "a binomial response must be 0 or 1".
  std::string_view requirement{};
  /// The mean is the predictor itself, so one Newton step is exact, and the noise variance is
  /// estimated and not implied by the mean.
  bool linear = false;
  /// The response is one of two classes. Folds must hold both, and columns can separate them.
  bool has_classes = false;
  /// The variance is the mean. Rows' weights then differ without bound, and data often vary more
  /// than the model allows.
  bool counts = false;
  /// A held-out row's predictor is kept within these, so that one row cannot decide a penalty.
  double least_held_out = -kInfinity;
  double most_held_out = kInfinity;
  /// The most that one Newton step may raise a predictor.
  double most_rise = kInfinity;
  /// A fit whose deviance is below this share of the null model's is saturated.
  double saturated_share = 0;
  /// The response is a time that may be censored. The loss is then no sum over rows, so only a
  /// Response can evaluate it, and there is no intercept.
  bool survival = false;
};

class ResponseFamily : public FamilyTraits {
 public:
  explicit ResponseFamily(const FamilyTraits& traits) : FamilyTraits(traits) {}
  ResponseFamily(const ResponseFamily&) = delete;
  ResponseFamily& operator=(const ResponseFamily&) = delete;
  ResponseFamily(ResponseFamily&&) = delete;
  ResponseFamily& operator=(ResponseFamily&&) = delete;
  virtual ~ResponseFamily() = default;

  [[nodiscard]] virtual bool allows(double y) const = 0;
  /// The linear predictor with this mean; finite even for a mean at the edge of its range.
  [[nodiscard]] virtual double link(double mean) const = 0;
  [[nodiscard]] virtual double mean(double predictor) const = 0;
  [[nodiscard]] virtual double variance(double mean) const = 0;
  /// A response with this linear predictor. A Gaussian one has variance 1.
  [[nodiscard]] virtual double draw(double predictor, Random& random) const = 0;

  /// The sum of the rows' deviances, each times its weight. Empty weights are all 1.
  [[nodiscard]] virtual double deviance(const Eigen::Ref<const Vector>& y,
                                        const Eigen::Ref<const Vector>& predictor,
                                        const Vector& weights) const = 0;

  /// Sets y - mean and the variance function, each times the row's weight. All vectors are padded.
  virtual void evaluate(const Vector& y, const Vector& predictor, const Vector& weights,
                        Vector& residual, Vector& variance) const = 0;
  virtual void evaluate(const VectorOf<float>& y, const VectorOf<float>& predictor,
                        const VectorOf<float>& weights, VectorOf<float>& residual,
                        VectorOf<float>& variance) const = 0;
};

const ResponseFamily& gaussian_family();
const ResponseFamily& binomial_family();
const ResponseFamily& poisson_family();
const ResponseFamily& cox_family();

const ResponseFamily& family_of(Family family);

}  // namespace hdsim
