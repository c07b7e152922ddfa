#pragma once

// The CSV files of a run. Their columns are promised stable.

#include <ostream>
#include <string>

#include "reports/study/comparison.h"

namespace hdsim {

std::string summary_csv(const Summary& summary);
std::string timing_csv(const Summary& summary);
std::string paired_csv(const Summary& summary);
std::string roc_csv(const Summary& summary);

inline constexpr std::string_view kComparisonHeader =
    "table,setting,method,term,measure,published,value,mcse,replicates,verdict,note,failed,kind\n";
std::string comparison_rows(const std::string& table, const std::vector<Comparison>& comparisons);

/// Every replicate's result, one row for each term. A failed replicate is one row with its message.
void export_csv(const Store& store, std::ostream& out);

/// Visits a series' outcomes with all that scoring them needs: a forced column has that flag, and
/// an offset has no truth.
void each_exported_outcome(const Store& store, const CellOutline& cell, const Series& series,
                           const std::function<void(const Outcome&)>& visit);

}  // namespace hdsim
