#pragma once

// The totals of many verdicts, in words and as a table.

#include <string>
#include <utility>
#include <vector>

#include "reports/formats/document.h"
#include "reports/study/comparison.h"

namespace hdsim {

/// How likely each verdict on one value is, or how many of each are expected of several.
struct VerdictShares {
  double agrees = 0;
  double close = 0;
  double unclear = 0;
  double differs = 0;
};

/// What a test whose p-values are uniform and independent would get for this size, with the same
/// replicates. It ignores the data, so it shows how little a matching size proves.
VerdictShares chance_verdicts(const Comparison& size);

/// A sentence each for the estimates, the sizes, and what qualifies them. The first begins with the
/// count of all values, such as "108 published values".
std::vector<std::string> verdict_sentences(const std::vector<Comparison>& comparisons);

using NamedComparisons = std::vector<std::pair<std::string, std::vector<Comparison>>>;

/// The counts of one kind of value, with a row for each study that has any, and their sum.
Table verdict_table(const NamedComparisons& studies, ValueKind kind);

}  // namespace hdsim
