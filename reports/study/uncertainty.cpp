#include "reports/study/uncertainty.h"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "engine/measures/measure_entry.h"

namespace hdsim {
namespace {

bool has_wilson_interval(const Measured& measured) {
  return measure_named(measured.measure)->rate && measured.replicates > 0 &&
         !std::isnan(measured.value);
}

int rate_decimals(const Interval& interval, std::optional<Index> digits) {
  if (digits) return static_cast<int>(*digits);
  return std::clamp(decimals_for((interval.high - interval.low) / (2 * kUsualZ)), 2, 4);
}

}  // namespace

Interval wilson_interval(double rate, double count, double z) {
  const double weight = z * z / count;
  const double centre = (rate + weight / 2) / (1 + weight);
  const double reach = std::sqrt(weight * (rate * (1 - rate) + weight / 4)) / (1 + weight);
  return {rate <= 0 ? 0 : centre - reach, rate >= 1 ? 1 : centre + reach};
}

Interval interval_of(const Measured& measured, double z) {
  if (!has_wilson_interval(measured))
    return {measured.value - z * measured.mcse, measured.value + z * measured.mcse};
  const auto count = static_cast<double>(measured.replicates);
  const double implied =
      measured.mcse > 0 ? measured.value * (1 - measured.value) / (measured.mcse * measured.mcse)
                        : 0;
  // A few replicates can agree by chance, but cannot hold more trials than they have terms.
  const double most = count * std::max(1.0, measured.terms);
  return wilson_interval(measured.value, std::clamp(implied, count, most), z);
}

int decimals_for(double error, std::optional<Index> digits) {
  if (digits) return static_cast<int>(*digits);
  return error > 0 && std::isfinite(error)
             ? std::max(0, -static_cast<int>(std::floor(std::log10(error) + 0.022)))
             : 3;
}

std::string with_decimals(double value, int decimals) {
  if (std::isnan(value)) return "NA";
  return fmt::format("{:.{}f}", std::abs(value) < std::pow(10.0, -decimals) / 2 ? 0 : value,
                     decimals);
}

TableCell estimate_cell(double value, double mcse, std::optional<Index> digits) {
  const int decimals = decimals_for(mcse, digits);
  if (std::isnan(mcse)) return {digits ? with_decimals(value, decimals) : short_number(value)};
  if ((decimals > 7 && !digits) || std::abs(value) >= 1e7)
    return {fmt::format("{:.2e}", value), fmt::format("{:.0e}", mcse)};
  // An error that rounds to zero would make the value look exact.
  const bool hidden = mcse > 0 && decimals < decimals_for(mcse);
  return {with_decimals(value, decimals),
          hidden ? "<" + with_decimals(std::pow(10.0, -decimals), decimals)
                 : with_decimals(mcse, decimals)};
}

TableCell measured_cell(const Measured& measured, std::optional<Index> digits) {
  if (!has_wilson_interval(measured)) return estimate_cell(measured.value, measured.mcse, digits);
  const Interval interval = interval_of(measured);
  const int decimals = rate_decimals(interval, digits);
  return {.text = with_decimals(measured.value, decimals),
          .aside =
              with_decimals(interval.low, decimals) + ", " + with_decimals(interval.high, decimals),
          .interval = true};
}

std::string measured_words(const Measured& measured) {
  const Interval interval = interval_of(measured);
  if (std::isnan(interval.low)) return short_number(measured.value);
  const int decimals =
      has_wilson_interval(measured) ? rate_decimals(interval, {}) : decimals_for(measured.mcse);
  return fmt::format("{} (95% interval {} to {})", with_decimals(measured.value, decimals),
                     with_decimals(interval.low, decimals), with_decimals(interval.high, decimals));
}

int side_of_nominal(const Measured& measured, double z) {
  const Interval interval = interval_of(measured, z);
  return interval.low > measured.nominal ? 1 : interval.high < measured.nominal ? -1 : 0;
}

bool breaks_nominal(const Measured& measured, double z) {
  return side_of_nominal(measured, z) ==
         (measured.at_least || measure_named(measured.measure)->miss == Miss::below_harms ? -1 : 1);
}

void mark_miss(const Measured& measured, TableCell& cell) {
  const int side = side_of_nominal(measured);
  const bool harmful = breaks_nominal(measured);
  const bool exact = measure_named(measured.measure)->miss != Miss::above_a_bound;
  if (side != 0 && (harmful || exact)) cell.cautions.insert(0, side > 0 ? "↑" : "↓");
  if (harmful) cell.mark = Mark::misses;
}

}  // namespace hdsim
