#pragma once

// One method's result on one data set, as a table or CSV.

#include <string>
#include <vector>

#include "engine/registry/method_traits.h"
#include "reports/formats/document.h"

namespace hdsim {

/// Hypotheses first, then the most significant. A few untested columns follow those that pass.
Indices leading_rows(const Result& result, const MethodTraits& method);

/// The columns that the edges join, by number.
std::vector<std::string> node_names(const Result& result);

Table result_table(const Result& result, const MethodTraits& method, Index most_rows);

/// The same for a page: its headings are words, and its digits follow the standard errors.
Table worded_table(const Result& result, const MethodTraits& method, Index most_rows);

/// Every term in input order, with round-trip precision.
std::string result_csv(const Result& result, const MethodTraits& method);

/// The selected edges as source, target and weight, which igraph and Cytoscape read. Empty if the
/// result has no edges.
std::string edge_list_csv(const Result& result, const MethodTraits& method);

/// What each flag means, and what to do about it.
std::string flag_advice(Flag flag);

}  // namespace hdsim
