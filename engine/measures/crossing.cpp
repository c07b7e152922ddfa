#include "engine/measures/crossing.h"

#include <algorithm>
#include <cmath>

namespace hdsim {
namespace {

// This is 1 for a measure that on the whole rises along the points, and -1 for one that falls.
double trend_of(const std::vector<CurvePoint>& points) {
  double slope = 0;
  for (std::size_t k = 0; k < points.size(); ++k)
    slope +=
        (2 * static_cast<double>(k) + 1 - static_cast<double>(points.size())) * points[k].value;
  return slope < 0 ? -1 : 1;
}

// The nearest sequence that never falls, by pooling adjacent violators.
std::vector<double> isotonic(const std::vector<CurvePoint>& points, double CurvePoint::*member,
                             double sign) {
  std::vector<double> means;
  std::vector<std::size_t> counts;
  for (const CurvePoint& point : points) {
    double mean = sign * point.*member;
    std::size_t count = 1;
    for (; !means.empty() && means.back() > mean; means.pop_back(), counts.pop_back()) {
      count += counts.back();
      mean +=
          (means.back() - mean) * static_cast<double>(counts.back()) / static_cast<double>(count);
    }
    means.push_back(mean);
    counts.push_back(count);
  }
  std::vector<double> fitted;
  for (std::size_t k = 0; k < means.size(); ++k) fitted.insert(fitted.end(), counts[k], means[k]);
  return fitted;
}

}  // namespace

double SearchRange::between(double from, double to, double share) const {
  return low > 0 && high >= 4 * low ? from * std::pow(to / from, share)
                                    : std::lerp(from, to, share);
}

double SearchRange::rounded(double value) const {
  if (whole) return std::round(value);
  const double size = low > 0 ? std::min(value, high - low) : high - low;
  const double scale = std::pow(10, 2 - std::floor(std::log10(size)));
  return scale >= 1 ? std::round(value * scale) / scale : std::round(value);
}

std::vector<double> SearchRange::first_values() const {
  std::vector<double> values{low};
  for (const double share : {0.25, 0.5, 0.75}) {
    const double value = rounded(between(low, high, share));
    if (value > values.back() && value < high) values.push_back(value);
  }
  values.push_back(high);
  return values;
}

Crossing find_crossing(const std::vector<CurvePoint>& points, double target,
                       const SearchRange& range) {
  const double sign = trend_of(points);
  const auto meeting = [&](double CurvePoint::*member) {
    const std::vector<double> curve = isotonic(points, member, sign);
    const Index after = std::ranges::lower_bound(curve, sign * target) - curve.begin();
    if (after == 0) return -kInfinity;
    if (after == std::ssize(curve)) return kInfinity;
    return range.between(points[after - 1].at, points[after].at,
                         (sign * target - curve[after - 1]) / (curve[after] - curve[after - 1]));
  };
  const double by_low = meeting(&CurvePoint::low);
  const double by_high = meeting(&CurvePoint::high);
  return {meeting(&CurvePoint::value), std::min(by_low, by_high), std::max(by_low, by_high),
          sign > 0};
}

std::optional<double> next_value(const std::vector<CurvePoint>& points, double target,
                                 const SearchRange& range) {
  const double sign = trend_of(points);
  const std::vector<double> curve = isotonic(points, &CurvePoint::value, sign);
  const Index after = std::ranges::lower_bound(curve, sign * target) - curve.begin();
  if (after == 0 || after == std::ssize(curve)) return std::nullopt;
  const CurvePoint& left = points[after - 1];
  const CurvePoint& right = points[after];
  // An interval is about four standard errors long.
  const double error = (left.high - left.low + right.high - right.low) / 8;
  const double middle = range.rounded(range.between(left.at, right.at, 0.5));
  if (curve[after] - curve[after - 1] < error || middle <= left.at || middle >= right.at)
    return std::nullopt;
  return middle;
}

}  // namespace hdsim
