#pragma once

#include <string>

#include "methods/core/dataset.h"
#include "methods/core/random.h"
#include "support/values/options.h"

namespace hdsim {

enum class DataFamily { gaussian, binomial, poisson, negative_binomial, graphical };

/// What methods fit to such data: a negative binomial response is fitted as Poisson.
Family fitted_family(DataFamily family);

/// The distribution of a response around its linear predictor.
class ResponseModel {
 public:
  ResponseModel() = default;
  ResponseModel(Options& data, DataFamily family);

  [[nodiscard]] Vector draw(const Vector& predictor, Random& random) const;
  [[nodiscard]] std::string key() const;

 private:
  enum class Noise { normal, t, gamma };

  /// Mean 0 and variance 1.
  double standard_noise(Random& random) const;

  DataFamily family_ = DataFamily::gaussian;
  Noise noise_ = Noise::normal;
  double noise_sd_ = 1;
  double shape_ = 0;  // Of the t or gamma noise, or the negative binomial's size.
};

}  // namespace hdsim
