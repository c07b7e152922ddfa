#pragma once

#include <optional>
#include <string>
#include <vector>

#include "methods/core/dataset.h"
#include "methods/core/random.h"
#include "support/values/options.h"

namespace hdsim {

/// Weibull times to an event, which independent times of censoring may cut short. The censoring's
/// `reach` is the log of its scale, on the axis of the baseline cumulative hazard.
class SurvivalTimes {
 public:
  SurvivalTimes() = default;
  /// Reads the keys "censoring", "censoring_kind", "shape" and "time_grid" of `data`.
  explicit SurvivalTimes(Options& data);

  /// The share of rows that should end in an event. Nothing if no row is censored.
  [[nodiscard]] std::optional<double> event_share() const;

  /// A row's chance of an event, which depends only on the sum of its predictor and the reach.
  [[nodiscard]] double event_chance(double sum) const;

  /// Sets the times and the events. `chances` has each row's uniform draw for its event.
  void draw(const Vector& predictor, const Vector& chances, double reach, Random& random,
            Dataset& data) const;

  [[nodiscard]] std::vector<std::string> statements() const;
  [[nodiscard]] std::string key() const;

 private:
  enum class Censoring { exponential, fixed, uniform };

  double censored_share_ = 0;
  Censoring kind_ = Censoring::exponential;
  double shape_ = 1;
  double grid_ = 0;
};

}  // namespace hdsim
