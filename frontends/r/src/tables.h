#pragma once

// hdsim's results as lists of columns, which R makes into data frames.

#include "values.h"

namespace hdsim {

/// The table, the kind of each of its rows, and any predictions.
NamedValues result_to_r(const Result& result);
cpp11::sexp fit_to_r(const Fit& fitted);
cpp11::sexp solutions_to_r(const SolveResult& result);
cpp11::sexp summary_to_r(const SummaryTable& table);
cpp11::sexp run_to_r(const RunResult& result);
cpp11::sexp methods_to_r(const Registry& registry);

/// The replicates of these terms, or with none of every term.
cpp11::sexp replicates_to_r(const Session& session, const std::string& folder,
                            const std::vector<std::string>& terms);

}  // namespace hdsim
