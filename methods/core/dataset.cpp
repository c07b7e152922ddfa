#include "methods/core/dataset.h"

#include <cmath>

#include "methods/core/require.h"

namespace hdsim {
namespace {

// Sums of squares of anything larger would overflow.
constexpr double kLargestValue = 1e150;

void validate_response_value(Family family, double value, Index row) {
  require(std::abs(value) <= kLargestValue,
          "row {}: the response is {}; it must be finite and below 1e150", row + 1, value);
  require(family != Family::binomial || value == 0 || value == 1,
          "row {}: the response is {}, but a binomial response must be 0 or 1", row + 1, value);
  require(family != Family::poisson || (value >= 0 && value == std::floor(value)),
          "row {}: the response is {}, but a Poisson count must be a whole number, 0 or more",
          row + 1, value);
}

}  // namespace

std::vector<std::string> default_names(Index columns) {
  std::vector<std::string> names;
  names.reserve(columns);
  for (Index j = 1; j <= columns; ++j) names.push_back("x" + std::to_string(j));
  return names;
}

void validate_predictors(const Dataset& data) {
  require(data.x.rows() >= 3, "the data have {} rows; at least 3 are needed", data.x.rows());
  require(data.x.cols() >= 1, "the data have no predictor columns");
  require(std::ssize(data.names) == data.x.cols(), "there are {} names for {} columns",
          data.names.size(), data.x.cols());
  if ((data.x.array().abs() <= kLargestValue).all()) return;
  for (Index j = 0; j < data.x.cols(); ++j) {
    for (Index i = 0; i < data.x.rows(); ++i) {
      require(std::abs(data.x(i, j)) <= kLargestValue,
              "row {}, column '{}': the value is {}; it must be finite and below 1e150", i + 1,
              data.names[j], data.x(i, j));
    }
  }
}

void validate(const Dataset& data) {
  validate_predictors(data);
  require(data.y.size() == data.x.rows(), "the response has {} values for {} rows", data.y.size(),
          data.x.rows());
  for (Index i = 0; i < data.y.size(); ++i) validate_response_value(data.family, data.y[i], i);
  require(data.y.minCoeff() < data.y.maxCoeff(),
          "the response is constant (every value is {}), so there is nothing to explain",
          data.y[0]);
}

}  // namespace hdsim
