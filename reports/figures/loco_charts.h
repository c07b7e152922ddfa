#pragma once

// The paths behind a LOCO statistic. Each chart has no panel if there is nothing to draw.

#include "methods/loco/path_pair.h"
#include "reports/figures/chart.h"

namespace hdsim {

/// A panel for each pair, with the area between its paths shaded (Cao 2020, Figure 1.1).
Chart path_pairs_chart(const std::vector<PathPair>& pairs);

/// One coefficient of the first pair, cut at the knots into pieces (Cao 2020, Figure A.1).
Chart path_pieces_chart(const std::vector<PathPair>& pairs);

}  // namespace hdsim
