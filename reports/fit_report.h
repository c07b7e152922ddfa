#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "engine/registry.h"

namespace hdsim {

/// The method's own notes, then a count and an explanation of each flag.
std::vector<std::string> fit_notes(const Result& result);

/// Writes fit.csv, edges.csv for a graph, the reports and their figures. Returns any warnings.
std::vector<std::string> write_fit_report(const Result& result, const MethodEntry& method,
                                          const std::vector<std::string>& notes,
                                          const std::string& command,
                                          const std::filesystem::path& folder);

}  // namespace hdsim
