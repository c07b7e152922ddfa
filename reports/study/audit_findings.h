#pragma once

#include <string>
#include <utility>
#include <vector>

#include "engine/measures/summary.h"

namespace hdsim {

/// Wilson's (1927) 95% interval for a rate.
std::pair<double, double> wilson_interval(double rate, Index count);

/// A sentence or two on each method: whether it held the error rate that it promises, how its
/// intervals covered, and what it found. The last item names the one to choose, if any.
std::vector<std::string> audit_findings(const Summary& summary);

}  // namespace hdsim
