#include "scenarios/generators/predictor_spread.h"

#include <algorithm>
#include <cmath>

#include "support/base/ordering.h"

namespace hdsim {
namespace {

// On an even grid, the trapezoidal rule is exact to many digits for a smooth function of a normal.
PredictorSpread normal_spread(double sd) {
  const Vector scores = Vector::LinSpaced(961, -12, 12);
  const Vector density = (-scores.array().square() / 2).exp();
  return {sd * scores, density / density.sum()};
}

}  // namespace

Vector linear_predictor(Vector intercept, const ColumnOf& column, const CoefficientValues& values,
                        const Departures& departures, Seed seed) {
  for (const auto& [j, value] : values) intercept += value * column(j);
  Random hidden(seed.with("confounder"));
  departures.add(column, hidden, intercept);
  return intercept;
}

PredictorSpread PredictorSpread::of_rows(const Vector& predictor) {
  return {predictor, Vector::Constant(predictor.size(), 1 / static_cast<double>(predictor.size()))};
}

PredictorSpread PredictorSpread::of_population(const Predictors& design,
                                               const CoefficientValues& values,
                                               const Departures& departures, bool variance_only,
                                               Seed seed) {
  // 40,000 rows give a variance to about 0.7%. They come in batches, since a row may be long.
  constexpr Index kBatches = 40;
  constexpr Index kRows = 1000;
  Indices columns = departures.columns();
  const bool normal = design.margins() == Margins::Kind::normal ||
                      (variance_only && design.margins() == Margins::Kind::t);
  if (columns.empty() && (normal || values.empty())) {
    Vector weights = Vector::Zero(std::ssize(design.names()) - std::ssize(design.reserved()));
    for (const auto& [j, value] : values) weights[j] = value;
    return normal_spread(design.covariance().loadings(weights).norm());
  }
  for (const auto& entry : values) columns.push_back(entry.first);
  std::ranges::sort(columns);
  columns.erase(std::unique(columns.begin(), columns.end()), columns.end());
  const auto draw = design.sampler(columns);
  Random random(seed.with("pilot"));
  Vector predictor(kBatches * kRows);
  for (Index batch = 0; batch < kBatches; ++batch) {
    const Matrix x = draw(kRows, random);
    const ColumnOf column = [&](Index j) -> Eigen::Ref<const Vector> {
      return x.col(std::ranges::lower_bound(columns, j) - columns.begin());
    };
    predictor.segment(batch * kRows, kRows) =
        linear_predictor(Vector::Zero(kRows), column, values, departures, seed.with(batch));
  }
  return of_rows(predictor);
}

double PredictorSpread::variance() const {
  return weights.dot((values.array() - weights.dot(values)).square().matrix());
}

double PredictorSpread::intercept_for(double mean, const ResponseModel& response) const {
  // A predictor beyond this gives a mean outside the range of any target.
  constexpr double kFar = 40;
  double low = -kFar - values.maxCoeff();
  double high = kFar - values.minCoeff();
  while (high - low > 1e-10 * (1 + std::abs(low))) {
    const double middle = (low + high) / 2;
    const double reached =
        weights.dot(values.unaryExpr([&](double value) { return response.mean(middle + value); }));
    (reached < mean ? low : high) = middle;
  }
  return low;
}

}  // namespace hdsim
