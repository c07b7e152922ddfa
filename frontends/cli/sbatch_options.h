#pragma once

#include <string>
#include <vector>

namespace hdsim {

/// Throws InputError for an option under which jobs would be queued twice, or could not be traced.
void validate_sbatch_options(const std::vector<std::string>& options);

}  // namespace hdsim
