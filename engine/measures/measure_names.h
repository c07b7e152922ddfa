#pragma once

#include <string>
#include <vector>

#include "scenarios/study_settings.h"

namespace hdsim {

/// "signals", "noise" or "all".
bool is_built_in_group(const std::string& name);

std::string rejection_name(double level);
std::string adjusted_power_name(double level);

/// Every measure that a study with these levels can report.
std::vector<std::string> measure_names(const StudySettings& settings);

/// Whether the measure counts a mishap, and so is reported only where that occurred.
bool is_occasional(const std::string& measure);

/// Whether the measure is a share between 0 and 1.
bool is_rate(const std::string& measure);

}  // namespace hdsim
