#pragma once

#include <string>
#include <vector>

#include "scenarios/study/study_settings.h"

namespace hdsim {

/// "signals", "noise" or "all".
bool is_built_in_group(const std::string& name);

std::string rejection_name(double level);
std::string adjusted_power_name(double level);

/// Every measure that a study with these levels can report.
std::vector<std::string> measure_names(const StudySettings& settings);

}  // namespace hdsim
