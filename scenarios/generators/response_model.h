#pragma once

#include <optional>
#include <string>
#include <vector>

#include "scenarios/generators/departures.h"
#include "scenarios/generators/noise.h"

namespace hdsim {

/// These codes are hashed into every seed: only ever append.
enum class DataFamily { gaussian, binomial, poisson, negative_binomial, graphical };

/// What methods fit to such data: a negative binomial response is fitted as Poisson.
Family fitted_family(DataFamily family);

/// Refuses `key` if it is given, unless methods fit these data as the family `needed`.
void require_family_for(Options& data, std::string_view key, DataFamily family, Family needed);

/// The distribution of a response around its linear predictor.
class ResponseModel {
 public:
  ResponseModel() = default;
  ResponseModel(Options& data, DataFamily family, const std::vector<std::string>& names);

  /// `noise_sd` stands in for the study's, if it is given.
  [[nodiscard]] Vector draw(const Vector& predictor, const Matrix& x,
                            std::optional<double> noise_sd, Random& random) const;
  [[nodiscard]] double mean(double predictor) const;
  /// Makes the truth that of the model that methods fit, or withdraws what has none.
  void qualify(Truth& truth) const;

  [[nodiscard]] bool has_variance() const { return noise_.has_variance(); }
  [[nodiscard]] std::vector<std::string> statements() const;
  [[nodiscard]] std::string key() const;

 private:
  [[nodiscard]] Vector noise_scales(const Matrix& x) const;

  DataFamily family_ = DataFamily::gaussian;
  Noise noise_;
  double noise_sd_ = 1;
  double size_ = 0;  // Of the negative binomial.
  Index spread_column_ = 0;
  double spread_slope_ = 0;  // Of the log of the noise's standard deviation, on that column.
  double extra_zeros_ = 0;
  bool probit_ = false;
};

}  // namespace hdsim
