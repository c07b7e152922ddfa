#pragma once

// Figures of one regression. Each has no panel if it does not apply.

#include "methods/regression/lasso_path.h"
#include "reports/figures/result_charts.h"

namespace hdsim {

Chart volcano_chart(const LabelledResult& fit);

/// Each column's inclusion probability, in the data's order, with the sets in colour.
Chart inclusion_chart(const LabelledResult& fit);

/// The fit's leading columns are drawn in colour.
Chart path_chart(const LabelledResult& fit, const LassoPath& path);

}  // namespace hdsim
