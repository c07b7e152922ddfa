#pragma once

#include <utility>
#include <vector>

#include "reports/figures/chart.h"

namespace hdsim {

/// Places nodes within [-1, 1] squared, by the springs of Fruchterman and Reingold (1991).
std::vector<ChartPoint> lay_out_network(Index nodes,
                                        const std::vector<std::pair<Index, Index>>& edges);

}  // namespace hdsim
