#pragma once

#include "methods/core/hypothesis.h"
#include "methods/core/result.h"

namespace hdsim {

/// Whether a column differs from its usual value in so few rows that no large-sample test of it
/// holds: under five, or so few that they are expected to hold under 2.5 events.
bool rests_on_few_rows(const Dataset& data, Index column);

/// Flags those columns in any method's result, and leaves its numbers as they are.
void flag_rare_columns(const Dataset& data, Result& result);

/// Where a method's standard errors come from.
enum class ErrorSource {
  all_rows,
  /// A sandwich takes a rare column's noise from its few rows alone, so it needs more of them.
  own_rows,
};

/// Flags each term that involves such a column, and takes away its standard error, interval and
/// p-value. It is to be called before the p-values are adjusted.
void withhold_rare_tests(const Dataset& data, const std::vector<Hypothesis>& hypotheses,
                         ErrorSource source, Result& result);

}  // namespace hdsim
