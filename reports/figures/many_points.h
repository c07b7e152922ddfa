#pragma once

// Ways to keep a figure small, however many points it stands for.

#include <vector>

#include "reports/figures/chart.h"

namespace hdsim {

/// The points of a QQ plot, at ranks that are spread evenly on its logarithmic scale.
std::vector<ChartPoint> quantile_points(std::vector<double> p_values);

/// In a crowded scatter plot, leaves out each point that an earlier one of its series would hide.
void thin_out(Chart& chart);

}  // namespace hdsim
