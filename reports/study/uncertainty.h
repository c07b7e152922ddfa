#pragma once

// How far a measure can be trusted, and how it stands against its nominal value.

#include <optional>

#include "engine/measures/summary.h"
#include "reports/formats/document.h"

namespace hdsim {

struct Interval {
  double low = kMissing;
  double high = kMissing;
};

inline constexpr double kUsualZ = 1.959963984540054;

/// Wilson's (1927) score interval.
Interval wilson_interval(double rate, double count, double z = kUsualZ);

/// Wilson's for a rate. A rate over a group of terms counts as many independent trials as its Monte
/// Carlo error implies, and no fewer than its replicates. For any other measure, value ± z errors.
Interval interval_of(const Measured& measured, double z = kUsualZ);

/// Enough to show the error's first digit, unless the user has chosen.
int decimals_for(double error, std::optional<Index> digits = {});
std::string with_decimals(double value, int decimals);

/// A value with its Monte Carlo standard error.
TableCell estimate_cell(double value, double mcse, std::optional<Index> digits = {});
/// The same, but a rate has its interval.
TableCell measured_cell(const Measured& measured, std::optional<Index> digits = {});
/// Such as "0.95 (95% interval 0.92 to 0.97)".
std::string measured_words(const Measured& measured);

/// 1 or -1 if the interval lies wholly above or below the nominal value, and otherwise 0.
int side_of_nominal(const Measured& measured, double z = kUsualZ);

/// Too little coverage, or too many errors.
bool breaks_nominal(const Measured& measured, double z = kUsualZ);

/// Adds an arrow to a coverage or size that misses, and emphasis if that does harm.
void mark_miss(const Measured& measured, TableCell& cell);

}  // namespace hdsim
