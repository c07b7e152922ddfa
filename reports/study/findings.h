#pragma once

#include <string>
#include <vector>

#include "reports/study/headline.h"

namespace hdsim {

/// A few sentences on who leads, and who breaks a nominal level. A difference within Monte Carlo
/// error is never called a lead.
std::vector<std::string> study_findings(const Summary& summary, const std::vector<Headline>& shown);

}  // namespace hdsim
