#pragma once

#include <string>
#include <utility>
#include <vector>

#include "engine/measures/summary.h"

namespace hdsim {

/// The 95% interval of Clopper and Pearson (1934) for a rate. It holds for any count.
std::pair<double, double> exact_interval(double rate, Index count);

/// A sentence or two on each method: whether it held the error rate that it promises, how its
/// intervals covered, and what it found. The last item names the one to choose, if any.
std::vector<std::string> audit_findings(const Summary& summary);

}  // namespace hdsim
