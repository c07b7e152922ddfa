#pragma once

#include <vector>

#include "reports/formats/document.h"
#include "reports/study/comparison.h"
#include "reports/study/headline.h"

namespace hdsim {

/// In the paper's layout, with each published value beside ours.
Table comparison_table(const std::vector<Comparison>& comparisons, const Summary& summary);

/// Every cell's headline measures.
Table results_table(const Summary& summary, const std::vector<Headline>& shown);

/// Each method's headline measures averaged over the cells, with their range.
Table overview_table(const Summary& summary, const std::vector<Headline>& shown);

/// For each pair of methods: their mean difference, and in how many cells each is clearly higher.
Table paired_table(const Summary& summary, const std::vector<Headline>& shown);

Table timing_table(const Summary& summary);

}  // namespace hdsim
