#include "methods/core/dataset.h"

#include <cmath>

#include "methods/families/family.h"
#include "support/base/require.h"

namespace hdsim {
namespace {

// Sums of squares of anything larger would overflow.
constexpr double kLargestValue = 1e150;

void validate_response_value(Family family, double value, Index row) {
  require(std::abs(value) <= kLargestValue,
          "row {}: the response is {}; it must be finite and below 1e150", row + 1, value);
  require(family_of(family).allows(value), "row {}: the response is {}, but {}", row + 1, value,
          family_of(family).requirement);
}

}  // namespace

std::vector<std::string> default_names(Index columns) {
  std::vector<std::string> names;
  names.reserve(columns);
  for (Index j = 1; j <= columns; ++j) names.push_back("x" + std::to_string(j));
  return names;
}

Vector response_less_offset(const Dataset& data) {
  return data.offset.size() == 0 ? data.y : data.y - data.offset;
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
  require(
      data.offset.size() == 0 || (data.offset.size() == data.y.size() && data.offset.allFinite()),
      "the offset must have a finite value for each of the {} rows", data.y.size());
  // No count or probability has a logarithm this large, so the column is an exposure itself.
  constexpr double kLargestLogarithm = 100;
  require(family_of(data.family).linear || (data.offset.array().abs() < kLargestLogarithm).all(),
          "the offset is added to the linear predictor, and has values past {}; give the logarithm "
          "of an exposure",
          kLargestLogarithm);
  for (const Index j : data.forced)
    require(j >= 0 && j < data.x.cols(), "forced holds the index {}, but there are {} columns", j,
            data.x.cols());
  require(std::ssize(data.forced) + 2 < data.x.rows(), "{} forced columns leave nothing of {} rows",
          data.forced.size(), data.x.rows());
  require(data.y.minCoeff() < data.y.maxCoeff(),
          "the response is constant (every value is {}), so there is nothing to explain",
          data.y[0]);
}

}  // namespace hdsim
