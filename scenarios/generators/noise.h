#pragma once

#include <string>

#include "methods/core/random.h"
#include "support/values/options.h"

namespace hdsim {

/// The shape of a Gaussian family's noise.
class Noise {
 public:
  Noise() = default;
  /// Reads the key "noise" of `data`.
  explicit Noise(Options& data);

  /// Mean 0 and variance 1, or for Cauchy noise median 0 and scale 1.
  double draw(Random& random) const;

  [[nodiscard]] bool has_variance() const { return kind_ != Kind::cauchy; }
  /// For noise of this standard deviation.
  [[nodiscard]] std::string key(double sd) const;

 private:
  enum class Kind { normal, t, gamma, cauchy, contaminated };

  Kind kind_ = Kind::normal;
  double shape_ = 0;  // The t's degrees of freedom, the gamma's shape, or the outliers' scale.
  double outliers_ = 0;
};

}  // namespace hdsim
