#include "scenarios/study/row_imitation.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <numbers>
#include <set>
#include <utility>

#include "support/base/numbers.h"

namespace hdsim {
namespace {

// The expected number of cells that hold any of these exponential times. `width` is in their means.
double filled_cells(double events, double width) {
  constexpr double kLongestTime = 30;
  double filled = 0;
  for (Index k = 0; static_cast<double>(k) * width < kLongestTime; ++k) {
    const double chance = -std::exp(-static_cast<double>(k) * width) * std::expm1(-width);
    filled -= std::expm1(events * std::log1p(-chance));
  }
  return filled;
}

// The correlation of two rows of one cluster, by the one-way analysis of variance.
double intraclass_correlation(const Indices& clusters, const Vector& values) {
  const Vector centred = values.array() - values.mean();
  std::map<Index, std::pair<double, double>> sizes_and_sums;
  for (Index i = 0; i < centred.size(); ++i) {
    auto& [size, sum] = sizes_and_sums[clusters[i]];
    size += 1;
    sum += centred[i];
  }
  const auto n = static_cast<double>(centred.size());
  const auto count = static_cast<double>(sizes_and_sums.size());
  double between = 0;
  double squared_sizes = 0;
  for (const auto& entry : sizes_and_sums) {
    const auto [size, sum] = entry.second;
    between += sum * sum / size;
    squared_sizes += size * size;
  }
  if (count == n || centred.squaredNorm() == 0) return 0;
  const double within = (centred.squaredNorm() - between) / (n - count);
  const double shared = (between / (count - 1) - within) * (count - 1) / (n - squared_sizes / n);
  return shared > 0 ? shared / (shared + within) : 0;
}

}  // namespace

double matching_time_grid(const Dataset& data) {
  constexpr double kFewTies = 0.9;
  std::set<double> times;
  for (Index i = 0; i < data.rows(); ++i) {
    if (data.events[i] == 1) times.insert(data.y[i]);
  }
  const double events = data.events.sum();
  const auto distinct = static_cast<double>(times.size());
  if (distinct > kFewTies * events) return 0;
  double fine = 0.1 / events;
  double coarse = 5;
  while (coarse > 1.001 * fine) {
    const double middle = std::sqrt(fine * coarse);
    (filled_cells(events, middle) > distinct ? fine : coarse) = middle;
  }
  // With a hazard of 1 and exponential censoring, the mean time is the share of events.
  return fine * data.events.mean();
}

Vector martingale_residuals(const Dataset& data, const Vector& predictor) {
  const Vector risks = (predictor.array() - predictor.maxCoeff()).exp();
  std::map<Index, std::map<double, Indices>> rows_by_time;
  std::map<Index, double> at_risk;
  for (Index i = 0; i < data.rows(); ++i) {
    const Index stratum = data.strata.empty() ? 0 : data.strata[i];
    rows_by_time[stratum][data.y[i]].push_back(i);
    at_risk[stratum] += risks[i];
  }
  Vector residuals = data.events;
  for (const auto& [stratum, times] : rows_by_time) {
    double hazard = 0;
    for (const auto& [time, rows] : times) {
      const double leaving = risks(rows).sum();
      hazard += data.events(rows).sum() / std::max(at_risk[stratum], leaving);
      at_risk[stratum] -= leaving;
      for (const Index i : rows) residuals[i] -= hazard * risks[i];
    }
  }
  return residuals;
}

double matching_noise_share(const Dataset& data, const Vector& residuals) {
  constexpr double kMostShared = 0.95;
  const double correlation = intraclass_correlation(data.clusters, residuals);
  // Two even classes that are cut from normal scores are less correlated than the scores, by
  // Sheppard's formula.
  return std::min(kMostShared, data.family == Family::binomial
                                   ? std::sin(std::numbers::pi / 2 * correlation)
                                   : correlation);
}

}  // namespace hdsim
