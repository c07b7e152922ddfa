#include "engine/measures/paired.h"

#include <algorithm>
#include <cmath>

#include "engine/measures/measure_entry.h"

namespace hdsim {
namespace {

// Two methods that compute the same thing must tie, whichever way their rounding leans.
std::vector<double> gaps_between(const std::vector<double>& own, const std::vector<double>& other) {
  double size = 0;
  for (const double value : own)
    size = std::isfinite(value) ? std::max(size, std::abs(value)) : size;
  std::vector<double> gaps(std::min(own.size(), other.size()));
  for (std::size_t r = 0; r < gaps.size(); ++r) gaps[r] = beyond_rounding(own[r] - other[r], size);
  return gaps;
}

MeanAndError relative_precision(std::vector<double> own, std::vector<double> other,
                                const std::vector<double>& gaps) {
  own.resize(gaps.size());
  other.resize(gaps.size());
  for (std::size_t r = 0; r < gaps.size(); ++r) {
    if (std::isnan(gaps[r])) own[r] = other[r] = kMissing;
  }
  const MeanAndError gap = mean_and_error(gaps);
  const double own_variance = std::pow(mean_and_error(own).mcse, 2);
  const double other_variance = std::pow(mean_and_error(other).mcse, 2);
  const double correlation = (own_variance + other_variance - gap.mcse * gap.mcse) /
                             (2 * std::sqrt(own_variance * other_variance));
  const double ratio = own_variance > 0 ? other_variance / own_variance : kMissing;
  return {100 * (ratio - 1),
          200 * ratio *
              std::sqrt(std::max(1 - correlation * correlation, 0.0) /
                        static_cast<double>(gap.count - 1)),
          gap.count};
}

void compare_pair(const SeriesSummary& method, const SeriesSummary& against,
                  std::vector<PairedDifference>& found) {
  std::map<std::pair<std::string_view, std::string_view>, const Measured*> others;
  for (const Measured& measured : against.measures)
    others[{measured.term, measured.measure}] = &measured;
  for (const Measured& own : method.measures) {
    const auto match = others.find({own.term, own.measure});
    if (!measure_named(own.measure)->paired || match == others.end() || own.by_replicate.empty())
      continue;
    // One name can stand for different terms, where a method was asked about only some.
    if (own.part != match->second->part) continue;
    const std::vector<double>& other = match->second->by_replicate;
    const std::vector<double> gaps = gaps_between(own.by_replicate, other);
    found.push_back({method.label, against.label, own.term, own.measure, mean_and_error(gaps)});
    if (own.measure == "bias" && own.single) {
      found.push_back({method.label, against.label, own.term, "relative_precision",
                       relative_precision(own.by_replicate, other, gaps)});
    }
  }
}

}  // namespace

std::vector<PairedDifference> paired_differences(const std::vector<SeriesSummary>& series) {
  std::vector<PairedDifference> found;
  for (std::size_t a = 0; a < series.size(); ++a) {
    for (std::size_t b = a + 1; b < series.size(); ++b) compare_pair(series[a], series[b], found);
  }
  return found;
}

}  // namespace hdsim
