#pragma once

#include <optional>
#include <string>
#include <vector>

#include "scenarios/generators/clusters.h"
#include "scenarios/generators/departures.h"
#include "scenarios/generators/noise.h"
#include "scenarios/generators/survival_times.h"

namespace hdsim {

/// These codes are hashed into every seed: only ever append.
enum class DataFamily { gaussian, binomial, poisson, negative_binomial, graphical, cox };

/// What methods fit to such data: a negative binomial response is fitted as Poisson.
Family fitted_family(DataFamily family);

/// Refuses `key` if it is given, unless methods fit these data as the family `needed`.
void require_family_for(Options& data, std::string_view key, DataFamily family, Family needed);

/// What a study's targets come to.
struct ResponseLevel {
  /// Added to the predictor. For survival times it is the reach of the censoring instead.
  double intercept = 0;
  /// Stands in for the study's, if it is given.
  std::optional<double> noise_sd{};
};

/// The distribution of a response around its linear predictor.
class ResponseModel {
 public:
  ResponseModel() = default;
  ResponseModel(Options& data, DataFamily family, const std::vector<std::string>& names);

  /// Sets the response of `data`, whose predictors are `x`.
  void draw(const Vector& predictor, const Matrix& x, const ResponseLevel& level,
            const SharedNoise& shared, Random& random, Dataset& data) const;

  /// The mean that the study asks of survival times, which is the share of events.
  [[nodiscard]] std::optional<double> event_share() const { return survival_.event_share(); }

  /// For survival times, this is the chance of an event.
  [[nodiscard]] double mean(double predictor) const;
  /// Makes the truth that of the model that methods fit, or withdraws what has none.
  void qualify(Truth& truth) const;

  [[nodiscard]] bool has_variance() const { return noise_.has_variance(); }
  [[nodiscard]] std::vector<std::string> statements() const;
  [[nodiscard]] std::string key() const;

 private:
  [[nodiscard]] Vector noise_scales(const Matrix& x) const;
  [[nodiscard]] double draw_alone(double predictor, double sd, Random& random) const;
  [[nodiscard]] double at_score(double predictor, double score, Random& random) const;

  DataFamily family_ = DataFamily::gaussian;
  Noise noise_;
  double noise_sd_ = 1;
  double size_ = 0;  // Of the negative binomial.
  Index spread_column_ = 0;
  double spread_slope_ = 0;  // Of the log of the noise's standard deviation, on that column.
  double extra_zeros_ = 0;
  bool probit_ = false;
  SurvivalTimes survival_;
};

}  // namespace hdsim
