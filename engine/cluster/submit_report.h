#pragma once

#include <string>
#include <vector>

namespace hdsim {

struct SubmitReport {
  /// What was done.
  std::vector<std::string> lines{};
  std::vector<std::string> warnings{};
  /// Of a finished study: the methods whose every fit failed.
  std::vector<std::string> failures{};
};

}  // namespace hdsim
