#include "methods/core/dataset.h"

#include <cmath>
#include <utility>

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

void validate_survival(const Dataset& data) {
  require(data.events.size() == data.rows(),
          "the family cox needs a status for each of the {} rows, but there are {}", data.rows(),
          data.events.size());
  for (Index i = 0; i < data.rows(); ++i) {
    require(data.events[i] == 0 || data.events[i] == 1,
            "row {}: the status is {}, but it must be 1 for an event or 0 for a censored time",
            i + 1, data.events[i]);
  }
  require(data.events.sum() > 0, "there are no events: every time is censored");
  require(data.strata.empty() || std::ssize(data.strata) == data.rows(),
          "the strata must have a label for each of the {} rows", data.rows());
}

}  // namespace

std::vector<std::string> default_names(Index columns) {
  std::vector<std::string> names;
  names.reserve(columns);
  for (Index j = 1; j <= columns; ++j) names.push_back("x" + std::to_string(j));
  return names;
}

Vector Dataset::column(Index j) const { return columns ? columns->column(j) : Vector(x.col(j)); }

// A binding names every member, so neither this function nor the next compiles until a new member
// of Dataset has been dealt with.
Dataset Dataset::view() const {
  const auto& [dense_x, own_y, model, own_names, own_offset, own_forced, cache, source, own_weights,
               own_clusters, own_events, own_strata, own_ties, own_kind] = *this;
  return {{},           own_y,       model,        own_names,  own_offset, own_forced, cache,
          predictors(), own_weights, own_clusters, own_events, own_strata, own_ties,   own_kind};
}

void require_taken(const Dataset& data, const Takes& takes, std::string_view method) {
  const auto& [x, y, family, names, offset, forced, cache, columns, weights, clusters, events,
               strata, ties, weight_kind] = data;
  const auto refuse_if = [&](bool ignored, std::string_view part) {
    require(!ignored, "the data have {}, which {} does not take", part, method);
  };
  refuse_if(weights.size() > 0 && !takes.weights, "weights");
  refuse_if(!clusters.empty() && !takes.clusters, "clusters");
  require(weights.size() == 0 ||
              (weights.size() == data.rows() && weights.allFinite() && weights.minCoeff() > 0),
          "the weights must have a finite value above 0 for each of the {} rows", data.rows());
  require(clusters.empty() || std::ssize(clusters) == data.rows(),
          "the clusters must have a label for each of the {} rows", data.rows());
}

Dataset Dataset::dense() const {
  Dataset copy = view();
  copy.x = std::exchange(copy.columns, nullptr)->matrix();
  return copy;
}

Vector response_less_offset(const Dataset& data) {
  return data.offset.size() == 0 ? data.y : data.y - data.offset;
}

void validate_predictors(const Dataset& data, const Takes& takes) {
  require_taken(data, takes, "this method");
  require(data.rows() >= 3, "the data have {} rows; at least 3 are needed", data.rows());
  require(data.column_count() >= 1, "the data have no predictor columns");
  require(std::ssize(data.names) == data.column_count(), "there are {} names for {} columns",
          data.names.size(), data.column_count());
  const SharedColumns x = data.predictors();
  Vector column(x->rows());
  for (Index j = 0; j < x->count(); ++j) {
    x->read(j, column.data());
    if ((column.array().abs() <= kLargestValue).all()) continue;
    for (Index i = 0; i < column.size(); ++i) {
      require(std::abs(column[i]) <= kLargestValue,
              "row {}, column '{}': the value is {}; it must be finite and below 1e150", i + 1,
              data.names[j], column[i]);
    }
  }
}

void refuse_survival(const Dataset& data, std::string_view method) {
  require(data.family != Family::cox, "{} does not take the family cox", method);
}

void validate(const Dataset& data, const Takes& takes) {
  validate_predictors(data, takes);
  require(data.y.size() == data.rows(), "the response has {} values for {} rows", data.y.size(),
          data.rows());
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
    require(j >= 0 && j < data.column_count(),
            "forced holds the index {}, but there are {} columns", j, data.column_count());
  require(std::ssize(data.forced) + 2 < data.rows(), "{} forced columns leave nothing of {} rows",
          data.forced.size(), data.rows());
  require(data.weights.size() == 0 || data.weight_kind != WeightKind::precision ||
              data.family == Family::gaussian,
          "precision weights need a Gaussian response; the other families take sampling weights");
  if (data.family == Family::cox) return validate_survival(data);
  require(data.events.size() == 0, "the data have events, which only the family cox takes");
  require(data.strata.empty(), "the data have strata, which only the family cox takes");
  require(data.y.minCoeff() < data.y.maxCoeff(),
          "the response is constant (every value is {}), so there is nothing to explain",
          data.y[0]);
}

}  // namespace hdsim
