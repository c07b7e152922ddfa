#pragma once

// Figures of a fit to SNPs. Each has no panel for any other fit.

#include "reports/figures/result_charts.h"

namespace hdsim {

Chart manhattan_chart(const LabelledResult& fit);
Chart snp_quantile_chart(const LabelledResult& fit);

}  // namespace hdsim
