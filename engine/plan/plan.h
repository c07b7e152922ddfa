#pragma once

#include <memory>
#include <vector>

#include "engine/registry/memory_need.h"
#include "engine/registry/registry.h"
#include "engine/store/outline.h"
#include "scenarios/generators/scenario.h"
#include "scenarios/study/study.h"

namespace hdsim {

struct PlannedCell {
  /// Position in Plan::scenarios. Cells with the same data share one.
  Index scenario = 0;
  /// One for each series of the cell's outline.
  std::vector<Method> methods{};
  /// One for each score of the cell's outline.
  std::vector<Scorer> scorers{};
  Index test_n = 0;
};

/// A study, validated in full and ready to run.
struct Plan {
  Outline outline{};
  std::vector<Scenario> scenarios{};
  std::vector<PlannedCell> cells{};
  std::shared_ptr<ProcessPool> processes{};
  /// Enough for any one of its fits.
  MemoryNeed memory{};
  std::vector<std::string> warnings{};
};

enum class External { refused, allowed };

Plan make_plan(const StudyFile& file, External external, const Registry& registry);

/// Sixteen hexadecimal digits, or "absent".
std::string hash_of_file(const std::filesystem::path& path);

/// The registry's has_option, as overrides and sweeps ask for it.
HasOption options_of(const Registry& registry);

/// A data set's share of memory, with the copies that methods make of it.
double bytes_per_worker(const Plan& plan);

}  // namespace hdsim
