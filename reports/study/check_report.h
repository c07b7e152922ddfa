#pragma once

#include <string>
#include <vector>

#include "engine/measures/check.h"

namespace hdsim {

/// The outcome, and the worst movers.
std::string check_text(const CheckReport& report);

/// A test suite for each study, and a test case for each cell and method.
std::string check_junit(const std::vector<CheckReport>& reports);

}  // namespace hdsim
