#pragma once

// The distribution of the linear predictor, from which a study's targets set its noise or
// intercept.

#include <map>

#include "scenarios/generators/predictors.h"

namespace hdsim {

using CoefficientValues = std::map<Index, double>;

/// The intercept, the columns times their coefficients, and the departures. It has no offset.
Vector linear_predictor(Vector intercept, const ColumnOf& column, const CoefficientValues& values,
                        const Departures& departures, Seed seed);

/// Values of the predictor, with weights that sum to 1.
struct PredictorSpread {
  /// That of the rows at hand.
  static PredictorSpread of_rows(const Vector& predictor);
  /// That of a design with a population. It is exact for a normal predictor, and otherwise rests on
  /// a large sample. If `variance_only`, it is exact for a multivariate t as well.
  static PredictorSpread of_population(const Predictors& design, const CoefficientValues& values,
                                       const Departures& departures, bool variance_only, Seed seed);

  [[nodiscard]] double variance() const;
  /// The intercept that gives the response this mean.
  [[nodiscard]] double intercept_for(double mean, const ResponseModel& response) const;

  Vector values{};
  Vector weights{};
};

}  // namespace hdsim
