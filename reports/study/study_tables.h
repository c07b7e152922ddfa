#pragma once

#include <vector>

#include "reports/formats/document.h"
#include "reports/study/cautions.h"
#include "reports/study/comparison.h"
#include "reports/study/headline.h"

namespace hdsim {

/// Each published value beside ours. `across` names the dimension that runs over the columns.
Table comparison_table(const std::vector<Comparison>& comparisons, const Summary& summary,
                       const std::string& across);

/// How far each compared value moves between draws of the coefficients. Empty for a single draw.
Table draws_table(const std::vector<Comparison>& comparisons, const Summary& summary);

/// Every cell's headline measures.
Table results_table(const Summary& summary, const std::vector<Headline>& shown);

/// A few measures side by side, with a row for each cell and method.
Table main_table(const Summary& summary, const std::vector<Headline>& shown);

/// Each method's headline measures averaged over the cells, with their range.
Table overview_table(const Summary& summary, const std::vector<Headline>& shown);

/// For each pair of methods: their mean difference, and in how many cells each is clearly higher.
Table paired_table(const Summary& summary, const std::vector<Headline>& shown);

Table timing_table(const Summary& summary);

/// Adds the notes that explain the table's marks, and names it.
Table finished_table(Table table, const std::string& name, const Cautions& cautions);

}  // namespace hdsim
